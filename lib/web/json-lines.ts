import { expectOptions } from '../base/checks.js';
import { type BodyInput, labelOf } from '../records/line-input.js';
import { linesChecks, type LinesOptions } from '../records/options.js';
import { jsonChecks, type JsonOptions, parseEach, undecodableFor } from '../records/parse-json.js';
import { Stream } from '../stream/stream.js';
import { readLines } from './lines.js';

/** Options of `jsonLines`. */
export interface JsonLinesOptions extends LinesOptions, JsonOptions {}

/**
 * The values of a JSON Lines response or stream, read as `lines` does. Blank lines are skipped. `T` is not checked.
 *
 * @example
 * await Rx.toArray(Web.jsonLines(new Response('{"id":1}\n\n{"id":2}\n'))); // => [{ id: 1 }, { id: 2 }]
 */
export function jsonLines<T = unknown>(input: BodyInput, options: JsonLinesOptions = {}): Stream<T> {
  expectOptions('jsonLines', options, { ...linesChecks, ...jsonChecks });
  const lines = readLines('jsonLines', input, options, undecodableFor(options));
  return new Stream({ ...parseEach<T>(lines, labelOf(input), options), signal: options.signal });
}
