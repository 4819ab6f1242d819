// Times one contestant of one case, and prints { time, result }.
import { cases } from './cases/index.js';

const [name, contestant, input] = process.argv.slice(2);
const { items, once, warmUp = 250, timed = 600, contestants } = cases[name];
const run = await contestants[contestant](input);

/** Repeats the work for at least `millis`, and gives the mean time for each item, so that collections count. */
async function measure(millis) {
  const start = performance.now();
  let result;
  let runs = 0;
  do {
    result = await run();
    runs++;
  } while (performance.now() - start < millis);
  return { time: ((performance.now() - start) * 1e6) / runs / items, result };
}

if (!once) await measure(warmUp);
// Other work on the machine only ever adds time, so the quickest slice counts.
const slices = [];
for (const start = performance.now(); !slices.length || (!once && performance.now() - start < timed);) {
  slices.push(await measure(once ? 0 : timed / 20));
}
console.log(JSON.stringify(slices.reduce((best, slice) => (slice.time < best.time ? slice : best))));
await run.close?.();
