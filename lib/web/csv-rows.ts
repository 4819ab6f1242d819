import { expectOptions } from '../base/checks.js';
import { csvChecks, type CsvColumns, type CsvHeader, type CsvOptions, type CsvRow } from '../records/csv/options.js';
import { type AnyCsvOptions, csvFormat } from '../records/formats/csv.js';
import type { WithParse } from '../records/invalid.js';
import type { BodyInput } from '../records/line-input.js';
import { type LinesOptions, textChecks } from '../records/options.js';
import type { Stream } from '../stream/stream.js';
import { read } from './read.js';

/** Options of `csvRows`. */
export interface CsvRowsOptions<Columns extends CsvColumns | undefined = undefined, Header extends CsvHeader = true>
  extends Omit<LinesOptions, 'separator'>, CsvOptions<Columns, Header> {}

/**
 * The rows of a CSV response, `Blob` or stream, as objects of strings under the header's names. The delimiter is found,
 * and no type is guessed. `columns` picks columns by name, and reads numbers.
 *
 * @example
 * const orders = Web.csvRows(new Response('Town;Total\nOslo;4.5\n'), { columns: { total: 'number' } });
 * await Rx.toArray(orders); // => [{ total: 4.5 }]
 */
export function csvRows<T, const Columns extends CsvColumns | undefined, const Header extends CsvHeader = true>(
  input: BodyInput,
  options: CsvRowsOptions<Columns, Header> & WithParse<CsvRow<Columns, Header>, T>,
): Stream<Awaited<T>>;
export function csvRows<const Columns extends CsvColumns | undefined, const Header extends CsvHeader = true>(
  input: BodyInput,
  options?: CsvRowsOptions<Columns, Header>,
): Stream<CsvRow<Columns, Header>>;
export function csvRows(
  input: BodyInput,
  options: Omit<LinesOptions, 'separator'> & AnyCsvOptions = {},
): Stream<unknown> {
  expectOptions('csvRows', options, { ...csvChecks, ...textChecks });
  return read('csvRows', input, options, csvFormat(options, false));
}
