import * as Rx from 'pullrx';
import { record, scripted, show } from '../../spec/support/timeline.js';
import { scenes } from './scenes.js';

const [LEFT, COLUMN, ROW, TOP] = [104, 26, 42, 62];

// The picture has its own background, so it is legible whether or not the page's theme matches the system's.
const STYLE = `svg{--paper:#f6f8fc;--ink:#1d2433;--line:#8590a8;--in:#d4e4ff;--out:#b5f0d4;--error:#c62838}
@media(prefers-color-scheme:dark){svg{--paper:#161b28;--ink:#e8ecf6;--line:#737f9b;--in:#28477c;--out:#15593f;--error:#ff7d88}}
text{fill:var(--ink);font:13px ui-monospace,Menlo,Consolas,monospace;dominant-baseline:central}
path,.in,.out{stroke:var(--line);stroke-width:1.5}path{fill:none}.in{fill:var(--in)}.out{fill:var(--out)}
.paper{fill:var(--paper)}.grid{opacity:.18}.end{stroke:var(--ink);stroke-width:2.5}.error{stroke:var(--error);stroke-width:3}`;

/** Runs a scene on the fake clock. An input's lane shows when it was really opened, read and closed. */
async function lanesOf([, makeStream, options]) {
  const lanes = [];
  const lane = label => {
    const events = [];
    lanes.push({ label, events });
    return value => events.push({ time: performance.now(), mark: show(value) });
  };
  const input = (label, diagram) => {
    const note = lane(label);
    return Rx.run({
      [Symbol.asyncIterator]() {
        const iterator = scripted(diagram)[Symbol.asyncIterator]();
        note('^');
        return {
          next: () =>
            iterator.next().then(
              result => (note(result.done ? '|' : result.value), result),
              error => (note('#'), Promise.reject(error)),
            ),
          return: () => (note('!'), iterator.return()),
        };
      },
    });
  };
  const { events } = await record(() => makeStream(input, lane), options);
  return [...lanes, { label: 'output', events }];
}

const escape = text => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');

function drawLane({ label, events }, row) {
  const y = TOP + row * ROW;
  const xOf = time => LEFT + time * COLUMN;
  const parts = [];
  // What shares a millisecond is drawn from left to right, in order.
  let right = 0;
  for (const { time, mark } of events.filter(event => event.mark !== '^')) {
    const text = mark.replace(/[[\]]/g, '').split('').join(' ');
    const half = '|#!'.includes(mark) ? 5 : Math.max(12, text.length * 4 + 7);
    const x = Math.max(xOf(time), right + half + 1);
    right = x + half;
    if (mark === '|') parts.push(`<path class="end" d="M${x} ${y - 11}v22"/>`);
    else if (mark === '!') parts.push(`<path class="end" stroke-dasharray="3" d="M${x} ${y - 11}v22"/>`);
    else if (mark === '#') parts.push(`<path class="error" d="M${x - 7} ${y - 7}l14 14m0-14l-14 14"/>`);
    else {
      parts.push(
        `<rect class="${label === 'output' ? 'out' : 'in'}" x="${x - half}" y="${y - 12}" width="${half * 2}" height="24" rx="${mark[0] === '[' ? 5 : 12}"/>`,
      );
      parts.push(`<text x="${x}" y="${y}" text-anchor="middle">${text}</text>`);
    }
  }
  const start = xOf(events[0].mark === '^' ? events[0].time : 0);
  return [`<text x="14" y="${y}">${label}</text>`, `<path d="M${start} ${y}H${right - 5}"/>`, ...parts];
}

function draw(caption, lanes) {
  const [width, height] = [740, TOP + lanes.length * ROW - 12];
  const grid = Array.from({ length: 24 }, (_, time) => `M${LEFT + time * COLUMN} 42V${height - 10}`).join('');
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img">`,
    `<title>${escape(caption)}</title><style>${STYLE}</style>`,
    `<rect class="paper" width="${width}" height="${height}" rx="10"/><path class="grid" d="${grid}"/>`,
    `<text x="14" y="22" font-weight="bold">${escape(caption)}</text>`,
    ...lanes.flatMap(drawLane),
    '</svg>\n',
  ].join('\n');
}

/** Each picture's SVG, by its path. */
export async function pictures() {
  const all = new Map();
  for (const [name, scene] of Object.entries(scenes))
    all.set(`docs/pictures/${name}.svg`, draw(scene[0], await lanesOf(scene)));
  return all;
}
