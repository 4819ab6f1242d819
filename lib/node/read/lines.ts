import { expectOptions } from '../../base/checks.js';
import { linesFormat } from '../../records/formats/lines.js';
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

/**
 * The lines of a file or a stream, without their line breaks. Takes LF, CRLF and CR, byte-order marks, UTF-16 and
 * gzip. Bytes that do not decode are an error that names the line, unless `undecodable` is `'replace'`.
 *
 * @example
 * await Rx.toArray(Node.lines(['one\r', '\ntw', 'o'])); // => ['one', 'two']
 */
export function lines(path: string | URL, options: WithPositions<LinesOptions>): Stream<Positioned<string>>;
export function lines(input: LineInput, options?: LinesOptions): Stream<string>;
export function lines(input: LineInput, options: AnyLinesOptions = {}): Stream<string | Positioned<string>> {
  expectOptions('lines', options, linesChecks);
  return read('lines', input, options, linesFormat(options.separator));
}
