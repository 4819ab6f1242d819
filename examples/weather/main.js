// Summarises one column of a CSV of hourly readings: npm start [-- FILE COLUMN]
import { resolve } from 'node:path';
import * as Rx from 'pullrx';
import { chart } from './chart.js';
import { readRows, toNumber } from './csv.js';

const SEATTLE = new URL('seattle-weather-hourly-normals.csv', import.meta.url);

const latest = figures => Rx.reduce(figures, (_, figure) => figure, undefined);
const format = number => number.toLocaleString('en-US', { maximumFractionDigits: 2 });

async function summarise(file, column, title) {
  let skipped = 0;
  let firstSkipped;
  const isReading = ({ value: cell, annotation: number }) => {
    if (Number.isFinite(number)) return true;
    skipped++;
    firstSkipped ??= JSON.stringify(cell);
    return false;
  };

  const days = Rx.run(
    await readRows(file, column),
    Rx.Ops.field(column, { fallbackFieldValue: '' }),
    Rx.Ops.annotate(toNumber),
    Rx.Ops.filter(isReading),
    Rx.Ops.field('annotation'),
    Rx.Ops.chunk({ quantity: 24 }),
    Rx.Ops.share(), // Five readers follow, and the file is read once.
  );
  const [readings, minimum, maximum, average, ranges] = await Promise.all([
    latest(Rx.tally(days)),
    latest(Rx.min(days)),
    latest(Rx.max(days)),
    latest(Rx.average(days)),
    Rx.toArray(Rx.transform(days, day => ({ low: Math.min(...day), high: Math.max(...day) }))),
  ]);
  const example = skipped ? ` (the first is ${firstSkipped})` : '';
  if (!readings) throw new Error(`Column "${column}" has no numbers: ${format(skipped)} cells skipped${example}`);

  console.log(`${title}\n\n${chart(ranges, minimum, maximum, format)}\n`);
  console.log(`Readings: ${format(readings)}\nSkipped:  ${format(skipped)}${example}`);
  console.log(`Minimum:  ${format(minimum)}\nMaximum:  ${format(maximum)}\nAverage:  ${format(average)}`);
}

try {
  const [file, column, ...extra] = process.argv.slice(2);
  if (!file) await summarise(SEATTLE, 'temperature', 'Seattle temperature in °C (NOAA hourly normals, 1981–2010)');
  else if (!column || extra.length) throw new Error('Usage: npm start -- FILE COLUMN');
  // npm runs this in the package's folder, and INIT_CWD is where the user is.
  else await summarise(resolve(process.env.INIT_CWD ?? '', file), column, column);
} catch (error) {
  const problem = { ENOENT: 'there is no such file', EISDIR: 'it is a folder' }[error.code];
  console.error(problem ? `Cannot read ${process.argv[2]}: ${problem}` : error.message);
  process.exitCode = 1;
}
