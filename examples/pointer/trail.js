import { interpolator } from 'pullrx/colour';
import { scale } from 'pullrx/numbers';

const LONGEST = 240;

/** Returns a function that adds a point, or a chunk of them, to the canvas. A chunk is a line that ends in a dot. */
export function trail(canvas, colours) {
  const colourAt = interpolator(colours);
  const marks = [];
  let frame;

  function draw() {
    frame = undefined;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    const pen = Object.assign(canvas.getContext('2d'), { lineWidth: 2.5, lineCap: 'round', lineJoin: 'round' });
    pen.scale(devicePixelRatio, devicePixelRatio);
    marks.forEach((points, index) => {
      const recency = scale(index, 0, marks.length - 1);
      pen.fillStyle = pen.strokeStyle = colourAt(recency);
      pen.beginPath();
      for (const { x, y } of points) pen.lineTo(x * width, y * height);
      if (points.length > 1) pen.stroke();
      const { x, y } = points.at(-1);
      pen.beginPath();
      pen.arc(x * width, y * height, recency === 1 ? 7 : Math.max(2.2, 5 - marks.length / 30), 0, Math.PI * 2);
      pen.fill();
    });
  }

  return value => {
    marks.push([value].flat());
    while (marks.length > 1 && marks.flat().length > LONGEST) marks.shift();
    frame ??= requestAnimationFrame(draw);
  };
}
