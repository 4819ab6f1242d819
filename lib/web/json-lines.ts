import { expectOptions } from '../base/checks.js';
import { jsonChecks, jsonLinesFormat, type JsonOptions } from '../records/formats/json-lines.js';
import type { MayParse } from '../records/invalid.js';
import type { BodyInput } from '../records/line-input.js';
import { linesChecks, type LinesOptions } from '../records/options.js';
import type { Stream } from '../stream/stream.js';
import { read } from './read.js';

/** Options of `jsonLines`. */
export interface JsonLinesOptions extends LinesOptions, JsonOptions {}

/**
 * The values of a JSON Lines response or stream, read as `lines` does. Blank lines are skipped. Only `parse` checks them.
 *
 * @example
 * await Rx.toArray(Web.jsonLines(new Response('{"id":1}\n\n{"id":2}\n'))); // => [{ id: 1 }, { id: 2 }]
 */
export function jsonLines<T = unknown>(input: BodyInput, options: JsonLinesOptions & MayParse<T> = {}): Stream<T> {
  expectOptions('jsonLines', options, { ...linesChecks, ...jsonChecks });
  return read('jsonLines', input, options, jsonLinesFormat<T>(options));
}
