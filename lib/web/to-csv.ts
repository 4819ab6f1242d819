import { expectOptions } from '../base/checks.js';
import { operate, type Values } from '../kit/generate.js';
import type { Inlet } from '../kit/inlet.js';
import { CsvPrinter } from '../records/printers/csv.js';
import { csvPrinterChecks, type ToCsvOptions } from '../records/printers/csv/options.js';
import { Printout } from '../records/printout.js';
import type { Source } from '../stream/source.js';
import type { Stream } from '../stream/stream.js';

export type { ToCsvOptions };

const NAME = 'toCsv';

/**
 * The text of a CSV file, in one string for each row. Objects get a header, which comes with the first row, and arrays
 * get none. `toReadableStream` makes the body of a response of it.
 *
 * @example
 * await Rx.toArray(Web.toCsv([{ id: 1 }, { id: 2 }])); // => ['id\n1\n', '2\n']
 */
export function toCsv(source: Source<object>, options: ToCsvOptions = {}): Stream<string> {
  expectOptions(NAME, options, csvPrinterChecks);
  return operate(NAME, source, async function* (input: Inlet<object>): Values<string> {
    const printout = new Printout(new CsvPrinter(NAME, options));
    for await (const row of input) yield printout.join([printout.next(row)]);
    const ending = printout.end();
    if (ending) yield ending;
  });
}
