// Prints how many bytes of heap each short run leaves behind, for each kind of thing that outlives runs.
import { EventEmitter } from 'node:events';
import { setImmediate as turn } from 'node:timers/promises';
import { pullrx } from '../work.js';

const Rx = await pullrx();
const RUNS = 10_000;

const { signal } = new AbortController();
const shutdown = new Promise(() => {});
const emitter = new EventEmitter();
const pushed = Rx.manual();
const shared = Rx.share(pushed, { replay: 1 });
shared.onValue(() => {});
const state = Rx.From.number(0);
const limited = Rx.retrying(value => value, { timeout: 1000, rateLimit: { quantity: 1e6, elapsed: 1 } });

const until = stop => Rx.toArray(Rx.takeUntil([1], stop));

const runs = {
  'a signal': () => Rx.toArray(Rx.takeUntil([1], signal), { signal }),
  'a promise': () => until(shutdown),
  'an emitter': () => until(Rx.From.event(emitter, 'stop')),
  'a pushed source': () => until(pushed),
  'a share': () => until(shared),
  'a source of From.derived': () => until(Rx.From.derived(({ state }) => state, { state })),
  'a retrying wrapper': () => limited(1, { signal }),
};

async function heapAfter(count, run) {
  for (let done = 0; done < count; done++) await run();
  await turn();
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

const left = {};
for (const [name, run] of Object.entries(runs)) {
  const warm = await heapAfter(RUNS / 2, run);
  left[name] = ((await heapAfter(RUNS, run)) - warm) / RUNS;
}
console.log(JSON.stringify(left));
