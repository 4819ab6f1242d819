// npm run bench [-- PATTERN]: runs the cases and memory checks whose names match. ROUNDS sets the rounds (default 5).
// BASELINE names another built checkout of pullrx, which then runs instead of the peers.
// With PAIRED=1, pullrx takes turns with each peer that it has a target against, which suits a machine whose speed varies.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { cases } from './cases/index.js';
import { checks } from './memory/index.js';
import { roundTrips } from './round-trips.js';
import { sideBySide } from './side-by-side.js';
import { sizes } from './size.js';

const pattern = new RegExp(process.argv[2] ?? '', 'i');
const rounds = Number(process.env.ROUNDS ?? 5);
const folder = mkdtempSync(join(tmpdir(), 'pullrx-bench-'));
process.once('exit', () => rmSync(folder, { recursive: true, force: true }));

/** Runs a script of this folder in a process of its own, and gives the JSON that it prints. */
function child(script, args, flags = []) {
  const path = fileURLToPath(new URL(script, import.meta.url));
  return JSON.parse(
    execFileSync(process.execPath, [...flags, path, ...args], {
      stdio: ['ignore', 'pipe', 'inherit'],
    }),
  );
}

const median = values => values.toSorted((a, b) => a - b)[values.length >> 1];
const figure = value => Number(value.toPrecision(3)).toLocaleString('en-US');

const { BASELINE, PAIRED } = process.env;

async function race(name, { contestants, targets = {}, prepare, unit = 'ns a value' }) {
  const { input = '', release, skip } = (await prepare?.(folder)) ?? {};
  if (skip) return console.log(`\n${name}: skipped. ${skip}`);
  const names = Object.keys(contestants);
  const times = Object.fromEntries(names.map(contestant => [contestant, []]));
  const results = new Map();
  for (let round = 0; round < rounds; round++) {
    for (const contestant of round % 2 ? names.toReversed() : names) {
      const { time, result } = child('contestant.js', [name, contestant, input]);
      times[contestant].push(time);
      results.set(result, contestant);
    }
  }
  await release?.();
  if (results.size > 1) throw new Error(`${name}: the results differ: ${JSON.stringify([...results])}`);

  console.log(
    `\n${name} (${unit}: median, range; then how many times as fast pullrx is, by median and by quickest round)`,
  );
  for (const contestant of names) {
    const all = times[contestant];
    const ratio = median(all) / median(times.pullrx);
    const quickest = Math.min(...all) / Math.min(...times.pullrx);
    const target = targets[contestant];
    const verdict = target ? `  target ${figure(target)}×: ${ratio >= target ? 'met' : 'MISSED'}` : '';
    const range = `${figure(Math.min(...all))}–${figure(Math.max(...all))}`;
    console.log(
      `  ${contestant.padEnd(36)}${figure(median(all)).padStart(9)}${range.padStart(18)}${ratio.toFixed(2).padStart(9)}×${quickest.toFixed(2).padStart(8)}×${verdict}`,
    );
  }
}

async function raceInTurns(name, description) {
  const { input = '', release, skip } = (await description.prepare?.(folder)) ?? {};
  if (skip) return console.log(`${name}: skipped. ${skip}`);
  const { targets = {}, contestants } = description;
  const peers = Object.keys(targets).filter(peer => peer in contestants);
  for (const rival of BASELINE ? [{ checkout: BASELINE }] : peers.map(peer => ({ peer }))) {
    const medians = [];
    for (let round = 0; round < rounds; round++)
      medians.push(median(await sideBySide(name, description, input, rival, round)));
    const ratio = median(medians);
    const range = `${Math.min(...medians).toFixed(2)}–${Math.max(...medians).toFixed(2)}`;
    const target = BASELINE ? 0.91 : targets[rival.peer];
    const verdict = ratio < target ? `  MISSED ${figure(target)}×` : '';
    console.log(`${ratio.toFixed(2)}× as fast as ${rival.peer ?? 'the baseline'} (rounds ${range})  ${name}${verdict}`);
  }
  await release?.();
}

console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0].model}, ${rounds} rounds`);
for (const [name, description] of Object.entries(cases))
  if (pattern.test(name) && !(BASELINE && description.alone))
    await (BASELINE || PAIRED ? raceInTurns : race)(name, description);
for (const [name, check] of Object.entries({ ...checks, ...roundTrips, ...sizes })) {
  if (BASELINE || PAIRED || !pattern.test(name)) continue;
  console.log(`\n${name}`);
  await check({
    child,
    folder,
    median,
    figure,
    report(label, text, holds) {
      console.log(`  ${label.padEnd(36)}${text}  ${holds ? 'ok' : 'FAILED'}`);
      if (!holds) process.exitCode = 1;
    },
  });
}
