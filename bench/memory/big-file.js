// Copies a JSON Lines file to a writer that takes 2 ms for each write, and prints the bytes and the peak resident size.
import { Writable } from 'node:stream';
import { pullrx } from '../work.js';

const { jsonLines, writeJsonLines } = await pullrx('/node');

let bytes = 0;
const slow = new Writable({
  write(chunk, _, done) {
    bytes += chunk.length;
    setTimeout(done, 2);
  },
});
await writeJsonLines(jsonLines(process.argv[2]), slow);
console.log(JSON.stringify({ bytes, resident: process.resourceUsage().maxRSS * 1024 }));
