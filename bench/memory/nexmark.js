// Prints the live heap of one NEXMark query after a million events, and after ten million.
import { auctionEvents } from '../../examples/nexmark/events.js';
import { queries } from '../../examples/nexmark/queries.js';
import { pullrx } from '../work.js';

const { forEach, tap } = await pullrx();
const sizes = [];
let count = 0;

function measure() {
  count++;
  if (count !== 1e6 && count !== 1e7) return;
  globalThis.gc();
  sizes.push(process.memoryUsage().heapUsed);
}

await forEach(queries[process.argv[2]](tap(auctionEvents(1e7), measure)), () => {});
console.log(JSON.stringify(sizes));
