// Prints the live heap, in bytes, as the millionth and the ten-millionth value pass through one operator.
import { pullrx } from '../work.js';
import { pipelines } from './pipelines.js';

const Rx = await pullrx();

const heaps = [];
const source = Rx.tap(Rx.From.count({ amount: 1e7 }), value => {
  if (value !== 1e6 - 1 && value !== 1e7 - 1) return;
  globalThis.gc();
  heaps.push(process.memoryUsage().heapUsed);
});
await Rx.forEach(Rx.run(source, pipelines[process.argv[2]]), () => {});
console.log(JSON.stringify(heaps));
