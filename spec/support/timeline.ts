// A diagram has one character for each millisecond: `-` is nothing, a letter or digit is a value, `|` is the end, `#`
// is an error and `!` is the reader stopping. `(ab|)` is several of these in the same millisecond.
import { From, run } from 'pullrx';
import { delay, onFakeClock } from './clock.js';

export function parse(diagram) {
  return [...diagram.matchAll(/\((.*?)\)|(.)/g)].flatMap(([, group, single], time) =>
    [...(group ?? single)].filter(mark => mark !== '-').map(mark => ({ time, mark })),
  );
}

/** A source that follows a diagram from when it is opened. A value that is due while nobody asks waits. */
export function scripted(diagram) {
  return {
    [Symbol.asyncIterator]() {
      const events = parse(diagram);
      const start = performance.now();
      let timer;
      return {
        async next() {
          const { time, mark } = events.shift() ?? (await new Promise(() => {}));
          const wait = start + time - performance.now();
          if (wait > 0) await new Promise(resolve => (timer = setTimeout(resolve, wait)));
          if (mark === '#') throw new Error('scripted');
          return { done: mark === '|', value: /\d/.test(mark) ? Number(mark) : mark };
        },
        async return() {
          clearTimeout(timer);
          return { done: true, value: undefined };
        },
      };
    },
  };
}

export function show(value) {
  if (typeof value !== 'object') return String(value ?? '_');
  return `[${Object.values(value).map(show).join('')}]`;
}

/** Runs a stream on the fake clock, and gives what its reader saw and how many timers were left. */
export function record(makeStream, { busy = 0, stopAt = 1000 } = {}) {
  return onFakeClock(async clock => {
    const events = [];
    const note = mark => events.push({ time: clock.now, mark });
    const iterator = From.iterator(makeStream())[Symbol.asyncIterator]();
    let state = 'reading';
    (async () => {
      for await (const value of iterator) {
        note(show(value));
        if (busy) await delay(busy);
      }
      return '|';
    })()
      .catch(() => '#')
      .then(mark => {
        if (state === 'reading') note(mark);
        state = 'over';
      });
    await clock.tickAsync(stopAt);
    if (state === 'reading') note('!');
    state = 'over';
    await iterator.return();
    await clock.tickAsync(busy);
    return { events, timers: clock.countTimers() };
  });
}

export function draw(events) {
  const columns = Array.from({ length: events.at(-1).time + 1 }, () => []);
  for (const { time, mark } of events) columns[time].push(mark);
  return columns.map(marks => (marks.length > 1 ? `(${marks.join('')})` : (marks[0] ?? '-'))).join('');
}

/** An AVA macro. `source` is a diagram or a function that makes a stream; `busy` is the reader's time for each value. */
export async function timeline(t, { source, through = [], expect, busy = 0 }) {
  const stopAt = expect.endsWith('!') ? parse(expect.replace(/\[.*?\]/g, 'x')).at(-1).time : undefined;
  const makeStream = () => run(typeof source === 'string' ? scripted(source) : source(), ...[through].flat());
  const { events, timers } = await record(makeStream, { busy, stopAt });
  t.is(draw(events), expect);
  t.is(timers, 0, 'a timer was left');
}
