import { constants } from 'node:buffer';
import {
  expectBoolean,
  expectOptions,
  expectQuantity,
  expectSignal,
  expectString,
  oneOf,
  refuse,
} from '../../base/checks.js';
import type { Recipe } from '../../engine/recipe.js';
import { generate, type Values } from '../../kit/generate.js';
import { Inlet } from '../../kit/inlet.js';
import type { Scope } from '../../kit/scope.js';
import { Stream } from '../../stream/stream.js';
import type { Line } from '../../text/splitter.js';
import { expectEncoding } from '../codecs.js';
import { pathOf } from '../path-of.js';
import { asChunks } from './chunks.js';
import { fileChunks, limitFileStream } from './file-chunks.js';
import { unpacked } from './gunzip.js';
import { chunksOf, labelOf, type LineInput } from './line-input.js';
import type { ReadSettings } from './read-settings.js';
import { splitChunks } from './split-chunks.js';
import { splitFollowed } from './split-followed.js';

/** Options of `lines`. */
export interface LinesOptions {
  /** The encoding of bytes that have no byte-order mark, by its `TextDecoder` label. Default: UTF-8. */
  encoding?: string;
  /** With `'replace'`, bytes that do not decode become U+FFFD. Default: `'error'`. */
  undecodable?: 'replace' | 'error';
  /** The text that ends a line. Default: LF, CRLF or CR. */
  separator?: string;
  /** The longest line, in bytes, or in characters for a source of text. Default: 64 MiB. */
  maximumLineLength?: number;
  /** Waits for the file and for more lines, through rotation and truncation, like `tail -F`. Default: `false`. */
  follow?: boolean;
  /** With `follow`, `'end'` skips the lines that are there already. Default: `'start'`. */
  from?: 'start' | 'end';
  /** Ends the stream normally. */
  signal?: AbortSignal;
}

export const linesChecks = {
  encoding: expectEncoding,
  undecodable: oneOf('replace', 'error'),
  separator: expectString,
  maximumLineLength: expectQuantity,
  follow: expectBoolean,
  from: oneOf('start', 'end'),
  signal: expectSignal,
};

/**
 * The lines of a file or a stream, without their line breaks. Takes LF, CRLF and CR, byte-order marks, UTF-16 and
 * gzip. Bytes that do not decode are an error that names the line, unless `undecodable` is `'replace'`.
 *
 * @example
 * await Rx.toArray(Node.lines(['one\r', '\ntw', 'o'])); // => ['one', 'two']
 */
export function lines(input: LineInput, options: LinesOptions = {}): Stream<string> {
  expectOptions('lines', options, linesChecks);
  // Only `undecodable: 'report'` makes lines that are not strings, and only `jsonLines` passes that.
  const recipe = readLines('lines', input, options, options.undecodable ?? 'error').recipe as Recipe<string>;
  return new Stream({ ...recipe, name: 'lines', signal: options.signal });
}

/** What `lines` and `jsonLines` share. Returns the lines of `input`, and a function that words an error about one. */
export function readLines(
  name: string,
  input: LineInput,
  options: LinesOptions,
  undecodable: ReadSettings['undecodable'],
): { recipe: Recipe<Line>; blame: ReadSettings['blame'] } {
  const { encoding, separator, follow = false, from } = options;
  const path = pathOf(name, 'input', input);
  if (separator === '') refuse(name, 'separator', 'one character or more', separator, RangeError);
  if (follow && !path) refuse(name, 'input', 'a path, to follow it', input);
  if (from === 'end' && !follow) refuse(name, 'follow', "true with from: 'end'", options.follow, RangeError);

  const label = path ?? labelOf(input);
  const attempted = `${name}: cannot read ${label}`;
  const blame = (line: number, fault: string): string => `${name}: line ${line} of ${label} ${fault}`;
  const maximumLineLength = Math.min(options.maximumLineLength ?? 64 * 2 ** 20, constants.MAX_STRING_LENGTH / 2);
  const settings = { name, attempted, blame, encoding, separator, follow, maximumLineLength, undecodable };
  const recipe = follow
    ? generate(undefined, scope => splitFollowed(scope, path!, from === 'end', settings))
    : readToEnd(input, path, settings);
  return { recipe, blame };
}

function readToEnd(input: LineInput, path: string | undefined, settings: ReadSettings): Recipe<Line> {
  const { name, attempted } = settings;
  const source = path ? fileChunks(name, path) : chunksOf(name, input);
  const chunks = unpacked(asChunks(name, source), attempted);
  async function* split(scope: Scope): Values<Line> {
    limitFileStream(scope, input);
    yield* splitChunks(new Inlet(scope, chunks, 1), settings);
  }
  return generate(undefined, split, [chunks]);
}
