import { CsvPrinter } from '../../records/printers/csv.js';
import { csvPrinterChecks, type ToCsvOptions } from '../../records/printers/csv/options.js';
import type { Source } from '../../stream/source.js';
import { type LineOutput, writeChecks, type WriteOptions } from './options.js';
import { write } from './write.js';

/** Options of `writeCsv`. */
export interface WriteCsvOptions extends ToCsvOptions, WriteOptions {}

const name = 'writeCsv';

/**
 * Writes objects as CSV under a header, or arrays with none, to any output of `writeLines`.
 *
 * @example
 * await Node.writeCsv([{ town: 'Bath, UK', total: 4.5 }], 'out.csv');
 * await Rx.toArray(Node.lines('out.csv')); // => ['town,total', '"Bath, UK",4.5']
 */
export function writeCsv(source: Source<object>, output: LineOutput, options: WriteCsvOptions = {}): Promise<void> {
  const checks = { ...csvPrinterChecks, ...writeChecks };
  return write({ name, checks, createPrinter: () => new CsvPrinter(name, options) }, source, output, options);
}
