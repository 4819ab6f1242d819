import { constants } from 'node:buffer';
import {
  expectBoolean,
  expectOptions,
  expectQuantity,
  expectSignal,
  expectString,
  isFunction,
  isObject,
  oneOf,
  refuse,
} from '../../base/checks.js';
import type { Recipe } from '../../engine/recipe.js';
import { ListsFeed } from '../../kit/feeds.js';
import { generate, type Values } from '../../kit/generate.js';
import { Inlet } from '../../kit/inlet.js';
import type { Scope } from '../../kit/scope.js';
import { resolve } from '../../stream/resolve.js';
import type { Source } from '../../stream/source.js';
import { Stream } from '../../stream/stream.js';
import type { Codec } from '../../text/codec.js';
import { LineSplitter } from '../../text/line-splitter.js';
import { SeparatorSplitter } from '../../text/separator-splitter.js';
import type { Line, SplitterSettings } from '../../text/splitter.js';
import { STRING_CODEC } from '../../text/string-codec.js';
import { BYTE_ORDER_MARKS, markOf } from '../byte-order-marks.js';
import { codecFor, expectEncoding } from '../codecs.js';
import { codeOf } from '../file-errors.js';
import { CutShort, Follower } from '../follow/follower.js';
import { withoutOldLines } from '../follow/old-lines.js';
import { looksLikeUtf16, unsupportedKind } from '../formats.js';
import { pathOf } from '../path-of.js';
import { asChunks, type Chunk, firstChunk, isBytes, nextChunk } from './chunks.js';
import { fileChunks, limitFileStream } from './file-chunks.js';
import { trailerFaults, unpacked } from './gunzip.js';
import { loadCodec } from './load-codec.js';

/** A path, a file URL, bytes, a `Blob`, or any source of bytes or of text. A string is a path; for text, pass `[text]`. */
export type LineInput = string | URL | Uint8Array | ArrayBuffer | Blob | Source<Uint8Array | ArrayBuffer | string>;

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

const PIECE = 64 * 1024;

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
  // Lines that do not decode are not reported here, so every line is a string.
  const recipe = readLines('lines', input, options, options.undecodable ?? 'error').recipe as Recipe<string>;
  return new Stream({ ...recipe, name: 'lines', signal: options.signal });
}

/** The lines of `input`, and the way to word an error about one of them. */
export function readLines(
  name: string,
  input: LineInput,
  options: LinesOptions,
  undecodable: SplitterSettings['undecodable'],
): { recipe: Recipe<Line>; blame: SplitterSettings['blame'] } {
  const { encoding, separator, follow, from } = options;
  const maximumLineLength = Math.min(options.maximumLineLength ?? 64 * 2 ** 20, constants.MAX_STRING_LENGTH / 2);
  const path = pathOf(name, 'input', input);
  if (separator === '') refuse(name, 'separator', 'one character or more', separator, RangeError);
  if (follow && !path) refuse(name, 'input', 'a path, to follow it', input);
  if (from === 'end' && !follow) refuse(name, 'follow', "true with from: 'end'", follow, RangeError);
  const label = path ?? nameOf(input);
  const attempted = `${name}: cannot read ${label}`;
  const blame = (line: number, fault: string): string => `${name}: line ${line} of ${label} ${fault}`;
  const decodable = (source: Recipe): Recipe<Chunk> => unpacked(asChunks(name, source), attempted);
  const encodingOf = (start: Buffer): string => markOf(start)?.encoding ?? encoding ?? 'utf-8';

  async function* split(chunks: Inlet<Chunk>): Values<Line> {
    const { scope } = chunks;
    const first = await firstChunk(chunks, BYTE_ORDER_MARKS);
    if (!first) return;
    const isText = typeof first === 'string';
    const kind = !isText && unsupportedKind(first);
    if (kind) throw new TypeError(`${attempted}: it is ${kind}. Pass a stream that unpacks or converts it`);
    const codec: Codec<Chunk> = isText ? STRING_CODEC : await loadCodec(encodingOf(first));
    // A follower can begin anywhere in a log, and a stray zero there must not end it.
    const mayBeMisread = !isText && !encoding && (!follow || looksLikeUtf16(first));
    const settings = { blame, maximumLineLength, undecodable, guessing: mayBeMisread };
    const splitter = separator ? new SeparatorSplitter(codec, settings, separator) : new LineSplitter(codec, settings);
    let chunk: Chunk | undefined = isText ? first.replace(/^\uFEFF/, '') : first.subarray(markOf(first)?.length);
    try {
      for (; chunk !== undefined; chunk = await nextChunk(chunks)) {
        // In pieces, so that a large buffer does not become all its lines at once.
        for (let start = 0; start < chunk.length; start += PIECE) {
          yield scope.all(new ListsFeed(splitter.push(codec.cut(chunk, start, start + PIECE))));
          if (splitter.fault) throw splitter.fault;
        }
      }
    } catch (error) {
      if (trailerFaults.has(error as object)) yield* splitter.end();
      throw error;
    }
    yield* splitter.end();
    if (splitter.fault) throw splitter.fault;
  }

  async function* splitEachLife(scope: Scope): Values<Line> {
    const layout = { separator, codecOf: (start: Buffer) => codecFor(encodingOf(start)) };
    const follower = new Follower(scope, path!, attempted, layout, from === 'end');
    const unpackedLife = decodable(generate(undefined, () => follower.life())) as Recipe<Buffer>;
    const life = withoutOldLines(unpackedLife, () => follower.isReplaying, layout);
    while (!scope.stopped) {
      const chunks = new Inlet<Chunk>(scope, life, 1);
      try {
        yield* split(chunks);
      } catch (error) {
        // A life can also end within a gzip member. Either way, its whole lines have been given.
        if (!(error instanceof CutShort) && codeOf(error) !== 'Z_BUF_ERROR') throw error;
        chunks.close();
      }
    }
  }

  if (follow) return { recipe: generate(undefined, splitEachLife), blame };
  const chunks = decodable(path ? fileChunks(name, path) : bytesOf(name, input));
  async function* splitOnce(scope: Scope): Values<Line> {
    limitFileStream(scope, input);
    yield* split(new Inlet(scope, chunks, 1));
  }
  return { recipe: generate(undefined, splitOnce, [chunks]), blame };
}

function bytesOf(name: string, input: unknown): Recipe {
  if (isBytes(input)) return { ...resolve(name, [input]), name: undefined };
  if (isObject(input) && !(Symbol.asyncIterator in input)) {
    const { stream } = input;
    if (isFunction(stream))
      return generate(undefined, async function* (scope): Values<unknown> {
        yield scope.all(new Inlet(scope, resolve(name, stream.call(input) as Source<unknown>)));
      });
    if ('bodyUsed' in input) refuse(name, 'input', 'the body of a response, as in response.body', input);
    if (isFunction(input.createReadStream)) refuse(name, 'input', 'a stream, as in handle.createReadStream()', input);
  }
  return resolve(name, input as Source<unknown>, 'input');
}

/** A file stream knows its path. */
const nameOf = (input: unknown): string =>
  isObject(input) && 'bytesRead' in input && typeof input.path === 'string' ? input.path : 'the input';
