import { expectOptions } from '../base/checks.js';
import type { Recipe } from '../engine/recipe.js';
import { unlisted } from '../kit/feeds.js';
import { generate } from '../kit/generate.js';
import { Inlet } from '../kit/inlet.js';
import { type BodyInput, labelOf, owning } from '../records/line-input.js';
import { linesChecks, type LinesOptions } from '../records/options.js';
import { type ReadSettings, settingsFor, settingsFrom } from '../records/read-settings.js';
import { splitChunks } from '../records/split-chunks.js';
import { Stream } from '../stream/stream.js';
import type { Line } from '../text/splitter.js';
import { bodyChunks } from './body-chunks.js';
import { unpacked } from './gunzip.js';
import { loadCodec } from './load-codec.js';

/**
 * The lines of a response, a `Blob` or a stream, without their line breaks. Takes LF, CRLF and CR, byte-order marks,
 * UTF-16 and gzip. Bytes that do not decode are an error that names the line, unless `undecodable` is `'replace'`.
 *
 * @example
 * await Rx.toArray(Web.lines(new Response('one\r\ntwo'))); // => ['one', 'two']
 */
export function lines(input: BodyInput, options: LinesOptions = {}): Stream<string> {
  expectOptions('lines', options, linesChecks);
  // Only `undecodable: 'report'` makes lines that are not strings, and only `jsonLines` passes that.
  const recipe = readLines('lines', input, options, options.undecodable ?? 'error') as Recipe<string>;
  return new Stream({ ...recipe, name: 'lines', signal: options.signal });
}

/** What `lines` and `jsonLines` share. */
export function readLines(
  name: string,
  input: BodyInput,
  options: LinesOptions,
  undecodable: ReadSettings['undecodable'],
): Recipe<Line> {
  const settings = settingsFor(
    { ...settingsFrom(name, options), follow: false, undecodable, loadCodec },
    labelOf(input),
  );
  const chunks = unpacked(bodyChunks(name, input), settings.attempted);
  const lists = generate(undefined, scope => splitChunks(new Inlet(scope, chunks, 1), settings), [chunks]);
  return owning(input, unlisted(lists));
}
