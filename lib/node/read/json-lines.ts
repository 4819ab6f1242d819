import { expectOptions } from '../../base/checks.js';
import { jsonChecks, jsonLinesFormat, type JsonOptions } from '../../records/formats/json-lines.js';
import type { MayParse } from '../../records/invalid.js';
import type { Stream } from '../../stream/stream.js';
import {
  type AnyLinesOptions,
  type LineInput,
  linesChecks,
  type LinesOptions,
  type Positioned,
  type WithPositions,
} from './options.js';
import { read } from './read.js';

/** Options of `jsonLines`. */
export interface JsonLinesOptions extends LinesOptions, JsonOptions {}

/**
 * The values of a JSON Lines file or stream, read as `lines` does. Blank lines are skipped. Only `parse` checks them.
 *
 * @example
 * await Rx.toArray(Node.jsonLines(['{"id":1}\n\n{"id":2}\n'])); // => [{ id: 1 }, { id: 2 }]
 */
export function jsonLines<T = unknown>(
  path: string | URL,
  options: WithPositions<JsonLinesOptions> & MayParse<T>,
): Stream<Positioned<T>>;
export function jsonLines<T = unknown>(input: LineInput, options?: JsonLinesOptions & MayParse<T>): Stream<T>;
export function jsonLines<T>(
  input: LineInput,
  options: AnyLinesOptions<JsonLinesOptions> = {},
): Stream<T | Positioned<T>> {
  expectOptions('jsonLines', options, { ...linesChecks, ...jsonChecks });
  return read('jsonLines', input, options, jsonLinesFormat<T>(options));
}
