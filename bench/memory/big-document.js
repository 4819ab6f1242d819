// Copies a CSV or a JSON array to a writer that drops it, and prints the records and the peak resident size.
import { Writable } from 'node:stream';
import { pullrx } from '../work.js';

const { csvRows, jsonItems, writeCsv, writeJsonArray } = await pullrx('/node');

const path = process.argv[2];
const [read, write] = path.endsWith('.csv') ? [csvRows, writeCsv] : [jsonItems, writeJsonArray];
let count = 0;
const progress = report => (count = report.count);
await write(read(path, { progress }), new Writable({ write: (chunk, _, done) => setImmediate(done) }));
console.log(JSON.stringify({ count, resident: process.resourceUsage().maxRSS * 1024 }));
