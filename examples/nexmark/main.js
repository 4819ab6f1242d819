// Runs one of NEXMark's auction queries over made-up events, and prints its rows as JSON Lines:
//   node examples/nexmark/main.js QUERY [EVENTS]
import { writeJsonLines } from 'pullrx/node';
import { auctionEvents } from './events.js';
import { queries } from './queries.js';

const [number, quantity = '300000'] = process.argv.slice(2);
if (!Object.hasOwn(queries, number) || !/^\d+$/.test(quantity)) {
  console.error(`Usage: node examples/nexmark/main.js ${Object.keys(queries).join('|')} [EVENTS]`);
  process.exit(1);
}

await writeJsonLines(queries[number](auctionEvents(Number(quantity))), process.stdout);
