// Times one contestant of one case, and prints { time, result }. For side-by-side.js, it times a slice on each request.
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

async function quickestSlice() {
  if (!once) await measure(warmUp);
  // Other work on the machine only ever adds time, so the quickest slice counts.
  const slices = [];
  for (const start = performance.now(); !slices.length || (!once && performance.now() - start < timed);) {
    slices.push(await measure(once ? 0 : timed / 20));
  }
  return slices.reduce((best, slice) => (slice.time < best.time ? slice : best));
}

if (process.send) {
  process.on('message', async millis => process.send(await measure(millis)));
  process.once('disconnect', () => run.close?.());
  process.send('ready');
} else {
  console.log(JSON.stringify(await quickestSlice()));
  await run.close?.();
}
