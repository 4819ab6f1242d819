// Goes on after the given line of a file, and prints how many lines follow and what it took to read them. Linux only.
import { readFileSync } from 'node:fs';
import { pullrx } from '../work.js';

const { skip, takeNextValue, toArray } = await pullrx();
const { jsonLines, lines } = await pullrx('/node');
const [path, line] = process.argv.slice(2);
const readSoFar = () => Number(/rchar: (\d+)/.exec(readFileSync('/proc/self/io', 'utf8'))[1]);

const before = skip(lines(path, { positions: true }), line - 1);
const { position } = await takeNextValue(before, { mins: 10 });

const readBefore = readSoFar();
const start = performance.now();
const rest = await toArray(jsonLines(path, { positions: true, after: position }));
const millis = performance.now() - start;
console.log(JSON.stringify({ count: rest.length, bytesRead: readSoFar() - readBefore, millis }));
