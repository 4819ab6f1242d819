import { jsonLinesPrinter } from '../../records/printers/json-lines.js';
import { linesPrinter } from '../../records/printers/lines.js';
import type { Source } from '../../stream/source.js';
import { type LineOutput, writeChecks, type WriteOptions } from './options.js';
import { write } from './write.js';

export type { LineOutput, WriteOptions };

/**
 * Writes each value as a line of UTF-8, and resolves once all is flushed. An existing file is replaced only on
 * success, and a path that ends in `.gz` gets gzip. A writable stream is ended, unless it is standard output or error.
 *
 * @example
 * await Node.writeLines(['one', 'two'], 'out.txt');
 * await Rx.toArray(Node.lines('out.txt')); // => ['one', 'two']
 */
export function writeLines(
  source: Source<string | number | bigint | boolean>,
  output: LineOutput,
  options: WriteOptions = {},
): Promise<void> {
  return write({ name: 'writeLines', checks: writeChecks, createPrinter: linesPrinter }, source, output, options);
}

/**
 * Writes each value as a line of JSON, as `writeLines` does. A `bigint` is written as bare digits.
 *
 * @example
 * await Node.writeJsonLines([{ id: 1 }], 'out.jsonl');
 * await Rx.toArray(Node.lines('out.jsonl')); // => ['{"id":1}']
 */
export function writeJsonLines(source: Source<unknown>, output: LineOutput, options: WriteOptions = {}): Promise<void> {
  const writer = { name: 'writeJsonLines', checks: writeChecks, createPrinter: jsonLinesPrinter };
  return write(writer, source, output, options);
}
