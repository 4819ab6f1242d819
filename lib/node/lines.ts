import { constants } from 'node:buffer';
import { expectOptions, expectQuantity, expectSignal, isObject } from '../core/checks.js';
import { ArrayFeed } from '../core/feed.js';
import { all, generate, type Values } from '../core/generate.js';
import { END, type End } from '../core/marks.js';
import type { Recipe } from '../core/recipe.js';
import { resolve } from '../core/resolve.js';
import type { Scope } from '../core/scope.js';
import type { Source } from '../core/source.js';
import { Stream } from '../core/stream.js';
import { asChunks, type Chunk, head } from './chunks.js';
import { BYTE_ORDER_MARKS, codecFor, expectEncoding, markOf, TEXT } from './codecs.js';
import { fileChunks } from './file-chunks.js';
import { unpacked } from './gunzip.js';
import { LineSplitter } from './line-splitter.js';
import { pathOf } from './paths.js';

/** A path, a file URL, a buffer, or any source of bytes or of text. A string is a path; for text, pass `[text]`. */
export type LineInput = string | URL | Uint8Array | Source<Uint8Array | ArrayBuffer | string>;

/** Options of `lines`. */
export interface LinesOptions {
  /** The encoding of bytes that have no byte-order mark, by its `TextDecoder` label. Default: UTF-8. */
  encoding?: string;
  /** The longest line, in bytes, or in characters for a source of text. Default: 64 MiB. */
  maximumLineLength?: number;
  /** Ends the stream normally. */
  signal?: AbortSignal;
}

export const linesChecks = { encoding: expectEncoding, maximumLineLength: expectQuantity, signal: expectSignal };

/**
 * The lines of a file or a stream, without their line breaks. Takes LF, CRLF and CR, byte-order marks, UTF-16 and
 * gzip. Bytes that do not decode are an error that names the line.
 *
 * @example
 * await Rx.toArray(Node.lines(['one\r', '\ntw', 'o'])); // => ['one', 'two']
 */
export function lines(input: LineInput, options: LinesOptions = {}): Stream<string> {
  expectOptions('lines', options, linesChecks);
  return new Stream(readLines('lines', input, options).recipe);
}

/** The lines of `input`, and the way to word an error about one of them. */
export function readLines(
  name: string,
  input: LineInput,
  options: LinesOptions,
): { recipe: Recipe<string>; blame: (line: number, fault: string) => string } {
  const { encoding, signal } = options;
  const maximumLineLength = Math.min(options.maximumLineLength ?? 64 * 2 ** 20, constants.MAX_STRING_LENGTH / 2);
  const path = pathOf(name, 'input', input);
  const source = path
    ? fileChunks(name, path)
    : resolve<unknown>(name, ArrayBuffer.isView(input) ? [input] : (input as Source<unknown>), 'input');
  const label = path ?? nameOf(input);
  const chunks = unpacked(asChunks(name, source), `${name}: cannot read ${label}`);
  const blame = (line: number, fault: string): string => `${name}: line ${line} of ${label} ${fault}`;

  async function* split(scope: Scope): Values<string> {
    const reader = scope.open(chunks);
    const first = await head(scope, reader, BYTE_ORDER_MARKS);
    if (first === END) return;
    const isText = typeof first === 'string';
    const mark = isText ? undefined : markOf(first);
    const codec = isText ? TEXT : codecFor(mark?.encoding ?? encoding ?? 'utf-8');
    const splitter = new LineSplitter(codec, { blame, maximumLineLength, guessing: !isText && !encoding });
    let chunk: Chunk | End = isText ? first.replace(/^\uFEFF/, '') : first.subarray(mark?.length);
    for (; ; chunk = await scope.next(reader)) {
      yield all(new ArrayFeed(chunk === END ? splitter.end() : splitter.push(chunk)));
      if (splitter.fault) throw splitter.fault;
      if (chunk === END) return;
    }
  }
  return { recipe: { ...generate(split, [chunks]), signal }, blame };
}

/** A file stream knows its path. */
const nameOf = (input: unknown): string =>
  isObject(input) && typeof input.path === 'string' ? input.path : 'the input';
