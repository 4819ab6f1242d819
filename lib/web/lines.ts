import { expectOptions } from '../base/checks.js';
import { linesFormat } from '../records/formats/lines.js';
import type { BodyInput } from '../records/line-input.js';
import { linesChecks, type LinesOptions } from '../records/options.js';
import type { Stream } from '../stream/stream.js';
import { read } from './read.js';

/**
 * The lines of a response, a `Blob` or a stream, without their line breaks. Takes LF, CRLF and CR, byte-order marks,
 * UTF-16 and gzip. Bytes that do not decode are an error that names the line, unless `undecodable` is `'replace'`.
 *
 * @example
 * await Rx.toArray(Web.lines(new Response('one\r\ntwo'))); // => ['one', 'two']
 */
export function lines(input: BodyInput, options: LinesOptions = {}): Stream<string> {
  expectOptions('lines', options, linesChecks);
  return read('lines', input, options, linesFormat(options.separator));
}
