// Merges 200 readers of one file, and prints the live bytes for each: at the first value, and 10,000 lines into each.
import { setTimeout as sleep } from 'node:timers/promises';
import { pullrx } from '../work.js';

const { mergeSorted } = await pullrx();
const { jsonLines } = await pullrx('/node');

const FILES = 200;

/** Buffers are freed some time after a collection, and reads that are under way must finish first. */
async function liveBytes() {
  for (let round = 0; round < 2; round++) {
    await sleep(200);
    globalThis.gc();
  }
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

const before = await liveBytes();
const readers = Array.from({ length: FILES }, () => jsonLines(process.argv[2]));
const bytes = [];
let count = 0;
for await (const { id } of mergeSorted(readers, (a, b) => a.id - b.id)) {
  count++;
  if (count === 1 || id === 10_000) bytes.push(((await liveBytes()) - before) / FILES);
  if (bytes.length === 2) break;
}
console.log(JSON.stringify(bytes));
