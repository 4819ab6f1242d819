import { scale } from 'pullrx/numbers';

const WIDTH = 73;
const HEIGHT = 12;

/** Draws each day's range from low to high. Where there are more days than columns, neighbours share one. */
export function chart(days, minimum, maximum, format) {
  const width = Math.min(days.length, WIDTH);
  const rowOf = value => Math.round(scale(value, minimum, maximum, 0, HEIGHT - 1));
  const columns = Array.from({ length: width }, () => ({ bottom: HEIGHT, top: 0 }));
  days.forEach(({ low, high }, index) => {
    const column = columns[Math.floor((index * width) / days.length)];
    column.bottom = Math.min(column.bottom, rowOf(low));
    column.top = Math.max(column.top, rowOf(high));
  });

  const lines = [];
  for (let row = HEIGHT - 1; row >= 0; row--) {
    const label = format(scale(row, 0, HEIGHT - 1, minimum, maximum));
    const cells = columns.map(({ bottom, top }) => (row >= bottom && row <= top ? '█' : ' '));
    lines.push(`${label.padStart(9)} │${cells.join('').trimEnd()}`);
  }
  const axis = `${' '.repeat(10)}└${'─'.repeat(width)}`;
  return [...lines, axis, `${' '.repeat(11)}days 1 to ${format(days.length)}, of 24 readings each`].join('\n');
}
