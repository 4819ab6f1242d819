import * as Rx from 'pullrx';
import { delay } from '../../spec/support/clock.js';

const { Ops } = Rx;

/**
 * One picture each: its caption, and how to make the stream. `input(label, diagram)` is a source that follows a diagram
 * of spec/support/timeline.ts and gets a lane. One column is one millisecond.
 */
export const scenes = {
  chunk: [
    'chunk({ quantity: 3, elapsed: 5 })',
    input => input('source', 'a-b-c--d-e-------f-|').pipe(Ops.chunk({ quantity: 3, elapsed: 5 })),
  ],
  debounce: [
    'debounce({ elapsed: 3 })',
    input => input('source', 'a-b-c------d------e-|').pipe(Ops.debounce({ elapsed: 3 })),
  ],
  throttle: [
    'throttle({ elapsed: 5 })',
    input => input('source', 'a-b-c--------d-e|').pipe(Ops.throttle({ elapsed: 5 })),
  ],
  elapsed: ['elapsed()', input => input('source', '-a--b------c-d---|').pipe(Ops.elapsed())],
  rateLimit: [
    'rateLimit({ quantity: 2, elapsed: 7 })',
    input => input('source', 'a-b-c-d-e|').pipe(Ops.rateLimit({ quantity: 2, elapsed: 7 })),
  ],
  timeout: ['timeout(6)', input => input('source', '-a---b----c').pipe(Ops.timeout(6))],
  timeoutValue: [
    "timeoutValue({ interval: 4, value: 'x' })",
    input => input('source', 'a-b----------c-----|').pipe(Ops.timeoutValue({ interval: 4, value: 'x' })),
  ],
  timeoutPing: [
    'interpolate({ amount: 0.5, snapAt: 0.9 }), timeoutPing(3)',
    input => input('source', '0-8-----------|').pipe(Ops.interpolate({ amount: 0.5, snapAt: 0.9 }), Ops.timeoutPing(3)),
  ],
  progress: [
    'progress(report, { every: 5 }), with the count of each report',
    (input, lane) => {
      const note = lane('reports');
      return input('source', '-a-b---c--------d-|').pipe(Ops.progress(({ count }) => note(count), { every: 5 }));
    },
  ],
  takeUntil: [
    'takeUntil(stop)',
    input => input('source', 'a--b--c--d--e').pipe(Ops.takeUntil(input('stop', '-----------x'))),
  ],
  merge: [
    'merge([letters, numbers])',
    input => Rx.merge([input('letters', 'a-----b---c-|'), input('numbers', '--1-----2------3-|')]),
  ],
  concat: [
    'concat([letters, numbers])',
    input => Rx.concat([input('letters', 'a--b---|'), input('numbers', '--1---2-|')]),
  ],
  syncToArray: [
    'syncToArray([letters, numbers])',
    input => Rx.syncToArray([input('letters', 'a-----b-------c--|'), input('numbers', '---1-----2--3')]),
  ],
  syncToObject: [
    'syncToObject({ x, y })',
    input => Rx.syncToObject({ x: input('x', '1-----2-------3--|'), y: input('y', '---7-----8--9') }),
  ],
  combineLatestToArray: [
    'combineLatestToArray([letters, numbers])',
    input => Rx.combineLatestToArray([input('letters', 'a------b---|'), input('numbers', '---1------2----3--|')]),
  ],
  combineLatestToObject: [
    'combineLatestToObject({ x, y }, { partial: true })',
    input =>
      Rx.combineLatestToObject(
        { x: input('x', '-1-------2--|'), y: input('y', '-----7--------8--|') },
        { partial: true },
      ),
  ],
  valueToPing: [
    'valueToPing(target), where target is a From.func that counts its calls',
    input => {
      let calls = 0;
      return input('source', '-a---b------c--|').pipe(Ops.valueToPing(() => ++calls));
    },
  ],
  transformConcurrent: [
    'transformConcurrent(fn, { concurrency: 2 }), where each value is how long its call takes',
    input =>
      input('source', '7-2-4-------3|').pipe(
        Ops.transformConcurrent(millis => delay(millis, millis), { concurrency: 2 }),
      ),
  ],
  flatMap: [
    'flatMap(fn, { concurrency: 2 })',
    input => input('source', 'a--b--|').pipe(Ops.flatMap(inner(input), { concurrency: 2 })),
  ],
  switchMap: ['switchMap(fn)', input => input('source', 'a-----b--|').pipe(Ops.switchMap(inner(input)))],
  prefetch: [
    'prefetch(2), with a reader that takes 4 for each value',
    input => input('source', 'a-b-c-d-e|').pipe(Ops.prefetch(2)),
    { busy: 4 },
  ],
  windowBy: [
    'windowBy({ time: digit => digit, size: 3, lateness: 1 }), and its values',
    input =>
      input('source', '1-3-2-4---8---7-|').pipe(
        Ops.windowBy({ time: digit => digit, size: 3, lateness: 1 }),
        Ops.field('value'),
      ),
  ],
  mergeSorted: [
    'mergeSorted([first, second], (a, b) => a - b)',
    input => Rx.mergeSorted([input('first', '1---4-----6-|'), input('second', '--2----5------|')], (a, b) => a - b),
  ],
  keyed: [
    'transformConcurrent, where a call takes 4 and odd and even are the keys',
    input =>
      input('source', '1-3-2-5-|').pipe(
        Ops.transformConcurrent(digit => delay(4, digit), { concurrency: 2, ordered: false, key: digit => digit % 2 }),
      ),
  ],
  monitor: [
    "monitor(report, { every: 4 }), and the source's count in each report",
    input =>
      Rx.From.observable(({ set, dispose }) =>
        Rx.monitor(input('source', 'a-b---c-------|'), ([{ count }]) => set(count), { every: 4 }).onValue(() => {}, {
          onDone: dispose,
        }),
      ),
  ],
  reopen: [
    'From.retrying(open, { delay: () => 3 })',
    input =>
      Rx.From.retrying(({ last }) => (last ? input('second', '-c--d-|') : input('first', 'a--b-#')), {
        delay: () => 3,
      }),
  ],
  replay: [
    'share({ replay: 2 }), for a reader who joins at 7',
    input => {
      const shared = Rx.share(input('source', 'a-b-c-----d-|'), { replay: 2 });
      shared.onValue(() => {});
      return Rx.flatMap([0], () => delay(7, shared));
    },
  ],
  catchError: [
    'catchError(() => fallback)',
    input => input('source', 'a--b--#').pipe(Ops.catchError(() => input('fallback', '--x---y-|'))),
  ],
};

const inner = input => letter => input(`fn(${letter})`, letter === 'a' ? '--1-----2-|' : '----7-----8-|');
