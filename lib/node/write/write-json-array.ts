import { refuse } from '../../base/checks.js';
import { jsonArrayPrinter } from '../../records/printers/json-array.js';
import type { Source } from '../../stream/source.js';
import { type LineOutput, writeChecks, type WriteOptions } from './options.js';
import { write } from './write.js';

/** Options of `writeJsonArray`. */
export type WriteJsonArrayOptions = Omit<WriteOptions, 'append'>;

const name = 'writeJsonArray';

/**
 * Writes one JSON array with an item to a line, to any output of `writeLines`. A `bigint` is written as bare digits. If
 * the source fails, the array is not closed.
 *
 * @example
 * await Node.writeJsonArray([{ id: 1 }, { id: 2 }], 'out.json');
 * await Rx.toArray(Node.lines('out.json')); // => ['[', '{"id":1},', '{"id":2}', ']']
 */
export function writeJsonArray(
  source: Source<unknown>,
  output: LineOutput,
  options: WriteJsonArrayOptions = {},
): Promise<void> {
  if ((options as WriteOptions | null)?.append)
    refuse(name, 'append', 'left out, since nothing can follow the array (writeJsonLines can append)', true);
  const checks = { atomic: writeChecks.atomic, signal: writeChecks.signal };
  return write({ name, checks, createPrinter: jsonArrayPrinter }, source, output, options);
}
