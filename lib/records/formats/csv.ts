import { refuse } from '../../base/checks.js';
import type { MaybePromise } from '../../base/promises.js';
import { warn } from '../../base/warn.js';
import type { Nothing } from '../../kit/steps.js';
import { CsvAssembler, type PlacedRow } from '../csv/assembler.js';
import type { CsvOptions } from '../csv/options.js';
import { CsvSplitter } from '../csv/splitter.js';
import type { Format } from '../format.js';
import { invalidRecord, parsed, reasonOf, reject, type WithParse } from '../invalid.js';
import { blameLine } from '../read-settings.js';

export type AnyCsvOptions = CsvOptions & Partial<WithParse<never, unknown>>;

/** `hasPositions` says that each row must come with its lines. */
export function csvFormat(options: AnyCsvOptions, hasPositions: boolean): Format<unknown> {
  const { columns, header, onInvalid, parse } = options;
  if (columns && header === false) refuse('csvRows', 'header', 'true or a list of names, for columns', header);
  warnOfUnusedDecimal(options);
  // Without these, a bad row ends the stream, and a good one can go out as it is.
  const isPlaced = hasPositions || !!onInvalid || !!parse;

  function toValue(record: unknown, _: number, label: string): MaybePromise<unknown | Nothing> {
    const { value, error, line, text } = record as PlacedRow;
    if (error) return reject(error, onInvalid);
    if (!parse) return value;
    return parsed(value as never, parse, cause => {
      const message = blameLine('csvRows', label, line, `fails parse: ${reasonOf(cause)}`);
      return reject(invalidRecord(message, line, text, { cause }), onInvalid);
    });
  }

  return {
    createSplitter: text =>
      new CsvSplitter(text.codec, text.settings, text.origin, new CsvAssembler(options, text, isPlaced)),
    toValue: isPlaced ? toValue : undefined,
    lastLineOf: record => (record as PlacedRow).lastLine,
  };
}

function warnOfUnusedDecimal({ decimal, columns = [] }: CsvOptions): void {
  const types: unknown[] = Array.isArray(columns) ? [] : Object.values(columns);
  if (!decimal || types.includes('number') || types.includes('number?')) return;
  const advice = "Name the columns that hold numbers, as in columns: { total: 'number' }";
  warn('PULLRX_CSV_UNUSED_DECIMAL', `csvRows: decimal has no effect, since every cell is read as text. ${advice}`);
}
