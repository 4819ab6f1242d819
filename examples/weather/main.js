// Summarises one column of a CSV of hourly readings: npm start [-- FILE COLUMN]
import { resolve } from 'node:path';
import * as Rx from 'pullrx';
import { csvRows, lines } from 'pullrx/node';
import { chart } from './chart.js';

const SEATTLE = new URL('seattle-weather-hourly-normals.csv', import.meta.url);

/** A line with a label such as "Total" in its first cell, and a figure further on. */
const TOTAL = /^"?((?:grand |sub)?totals?):?"? *[,;\t|].*\b\d.*/i;

const latest = figures => Rx.reduce(figures, (_, figure) => figure, undefined);
const format = number => number.toLocaleString('en-US', { maximumFractionDigits: 2 });

async function summarise(file, column, title) {
  let isEmpty = true;
  let skipped = 0;
  let firstSkipped;
  function skip(text) {
    skipped++;
    firstSkipped ??= JSON.stringify(text);
  }

  // A spreadsheet's total is no reading. With only its label left, it is skipped as any other bad row is.
  const text = Rx.transform(lines(file, { undecodable: 'replace' }), line => {
    isEmpty &&= !line.trim();
    return `${line.replace(TOTAL, '$1')}\n`;
  });
  const days = Rx.run(
    csvRows(text, { columns: { [column]: 'number?' }, onInvalid: error => skip(error.text) }),
    Rx.Ops.transform(row => row[column]),
    Rx.Ops.tap(reading => {
      if (reading === undefined) skip('');
    }),
    Rx.Ops.filter(Number.isFinite),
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
  if (isEmpty) throw new Error(`There is no column "${column}". The columns are: none`);
  const example = skipped ? ` (the first is ${firstSkipped})` : '';
  if (!readings) throw new Error(`Column "${column}" has no numbers: ${format(skipped)} rows skipped${example}`);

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
