// Follows an access log, and shows the count and mean latency of each path in each minute:
//   node examples/live-log/main.js LOG
// A line of the log is {"time":"2026-01-31T12:00:00Z","path":"/cart","millis":12}. Ctrl-C finishes the open minutes.
import { Console } from 'node:console';
import * as Rx from 'pullrx';
import { jsonLines, writeLines } from 'pullrx/node';

const [log] = process.argv.slice(2);
if (!log) {
  console.error('Usage: node examples/live-log/main.js LOG');
  process.exit(1);
}

const interrupted = new AbortController();
process.once('SIGINT', () => interrupted.abort());

const isHit = hit =>
  typeof hit?.path === 'string' &&
  Number.isFinite(hit.millis) &&
  /^\d{4}-\d\d-\d\dT/.test(hit.time) &&
  Date.parse(hit.time) > 0;
const skipped = { invalid: 0, late: 0 };
const recent = [];

function draw(stages) {
  const screen = new Console({ stdout: process.stdout, colorMode: false });
  screen.clear();
  screen.log(`${log}: ${skipped.invalid} invalid and ${skipped.late} late lines. Ctrl-C finishes.`);
  screen.table(stages.map(stage => ({ ...stage, busy: Math.round(stage.busy) })));
  if (recent.length) screen.table(recent);
}

const rows = Rx.run(
  jsonLines(log, { follow: true, signal: interrupted.signal, onInvalid: () => skipped.invalid++ }),
  Rx.Ops.filter(hit => isHit(hit) || void skipped.invalid++),
  Rx.Ops.windowBy({
    time: hit => hit.time,
    key: hit => hit.path,
    size: { mins: 1 },
    lateness: { secs: 10 },
    initial: () => ({ count: 0, total: 0 }),
    reduce: ({ count, total }, hit) => ({ count: count + 1, total: total + hit.millis }),
    onLate: () => skipped.late++,
  }),
  Rx.Ops.transform(({ start, key, value: { count, total } }) => ({
    minute: new Date(start).toISOString().slice(0, 16),
    path: key,
    count,
    mean: Math.round((total / count) * 10) / 10,
  })),
);

try {
  if (process.stdout.isTTY) {
    await Rx.forEach(Rx.monitor(rows, draw, { every: 500 }), row => recent.push(row) > 12 && recent.shift());
  } else {
    await writeLines(
      Rx.transform(rows, row => Object.values(row).join('\t')),
      process.stdout,
    );
    if (skipped.invalid || skipped.late)
      console.error(`Skipped ${skipped.invalid} invalid and ${skipped.late} late lines`);
  }
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
