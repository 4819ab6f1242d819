import { expectOptions, refuse } from '../../base/checks.js';
import { csvChecks, type CsvColumns, type CsvHeader, type CsvOptions, type CsvRow } from '../../records/csv/options.js';
import { type AnyCsvOptions, csvFormat } from '../../records/formats/csv.js';
import type { WithParse } from '../../records/invalid.js';
import { textChecks } from '../../records/options.js';
import type { Stream } from '../../stream/stream.js';
import {
  type AnyLinesOptions,
  fileChecks,
  type LineInput,
  type LinesOptions,
  type Positioned,
  type WithPositions,
} from './options.js';
import { read } from './read.js';

/** Options of `csvRows`. */
export interface CsvRowsOptions<Columns extends CsvColumns | undefined = undefined, Header extends CsvHeader = true>
  extends Omit<LinesOptions, 'separator' | 'from'>, CsvOptions<Columns, Header> {
  /** A CSV is always read from its header on. */
  from?: 'start' | undefined;
}

/**
 * The rows of a CSV file or stream, as objects of strings under the header's names. The delimiter is found, and no
 * type is guessed. `columns` picks columns by name, and reads numbers.
 *
 * @example
 * const orders = Node.csvRows(['Town;Total\nOslo;4.5\n'], { columns: { total: 'number' } });
 * await Rx.toArray(orders); // => [{ total: 4.5 }]
 */
export function csvRows<T, const Columns extends CsvColumns | undefined, const Header extends CsvHeader = true>(
  path: string | URL,
  options: WithPositions<CsvRowsOptions<Columns, Header>> & WithParse<CsvRow<Columns, Header>, T>,
): Stream<Positioned<Awaited<T>>>;
export function csvRows<T, const Columns extends CsvColumns | undefined, const Header extends CsvHeader = true>(
  input: LineInput,
  options: CsvRowsOptions<Columns, Header> & WithParse<CsvRow<Columns, Header>, T>,
): Stream<Awaited<T>>;
export function csvRows<const Columns extends CsvColumns | undefined, const Header extends CsvHeader = true>(
  path: string | URL,
  options: WithPositions<CsvRowsOptions<Columns, Header>>,
): Stream<Positioned<CsvRow<Columns, Header>>>;
export function csvRows<const Columns extends CsvColumns | undefined, const Header extends CsvHeader = true>(
  input: LineInput,
  options?: CsvRowsOptions<Columns, Header>,
): Stream<CsvRow<Columns, Header>>;
export function csvRows(
  input: LineInput,
  options: Omit<AnyLinesOptions, 'separator'> & AnyCsvOptions = {},
): Stream<unknown> {
  expectOptions('csvRows', options, { ...csvChecks, ...textChecks, ...fileChecks });
  const { from, positions, after } = options;
  if (from === 'end')
    refuse('csvRows', 'from', "'start', since the end of a file can be within a row", from, RangeError);
  return read('csvRows', input, options, csvFormat(options, !!positions || after !== undefined));
}
