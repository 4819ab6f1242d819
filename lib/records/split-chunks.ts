import { expanded, feedOf } from '../kit/feeds.js';
import type { Values } from '../kit/generate.js';
import type { Inlet } from '../kit/inlet.js';
import { BYTE_ORDER_MARKS, encodingOf, markOf } from '../text/byte-order-marks.js';
import type { Codec } from '../text/codec.js';
import { looksLikeUtf16, unsupportedKind } from '../text/formats.js';
import type { Origin } from '../text/splitter.js';
import { STRING_CODEC } from '../text/string-codec.js';
import { type Chunk, firstChunk } from './chunks.js';
import type { Format, RecordSplitter } from './format.js';
import type { ReadSettings } from './read-settings.js';

/** A chunk is split in pieces of this length, so that a large buffer does not become all its lines at once. */
const PIECE_LENGTH = 64 * 1024;

/** Errors that were found after the end of the text, as in a gzip trailer. Its last line can still be emitted. */
export const trailerFaults = /* @__PURE__ */ new WeakSet<object>();

/** The first chunk of a text, with any byte-order mark, and how the text is decoded because of it. */
export interface Beginning {
  readonly first: Chunk;
  readonly codec: Codec<Chunk>;
  readonly rejectsZeros: boolean;
}

/** An empty input is split like any other, because it is an error in some formats. */
const EMPTY_TEXT: Beginning = { first: '', codec: STRING_CODEC, rejectsZeros: false };

/** The records of one text, in lists. `origin` is read once the first chunk has come. */
export async function* splitChunks<R>(
  chunks: Inlet<Chunk>,
  settings: ReadSettings,
  format: Format<R, unknown>,
  origin: Origin<Chunk> = {},
): Values<R[]> {
  const beginning = (await readBeginning(chunks, settings)) ?? EMPTY_TEXT;
  yield* splitText(chunks, beginning, splitterFor(format, beginning, settings, origin), lists => lists);
}

/** Gives `undefined` if the text is empty. */
export async function readBeginning(chunks: Inlet<Chunk>, settings: ReadSettings): Promise<Beginning | undefined> {
  const first = await firstChunk(chunks, BYTE_ORDER_MARKS);
  if (!first) return undefined;
  // `asChunks` has checked that every chunk is of the same type as the first, so one codec fits them all.
  const codec: Codec<Chunk> = typeof first === 'string' ? STRING_CODEC : codecOfBytes(first, settings);
  return { first, codec, rejectsZeros: mayBeMisread(first, settings) };
}

/** Splits the first chunk and then the rest of `chunks`. Emits what `present` makes of the records of each piece. */
export async function* splitText<R, T>(
  chunks: Inlet<Chunk>,
  { first, codec }: Beginning,
  splitter: RecordSplitter<R>,
  present: (lists: Iterable<R[]>) => Iterable<T[]>,
): Values<T[]> {
  const { scope } = chunks;
  function* split(chunk: Chunk): Generator<T[]> {
    for (let start = 0; start < chunk.length; start += PIECE_LENGTH) {
      const piece = chunk.length > PIECE_LENGTH ? codec.cut(chunk, start, start + PIECE_LENGTH) : chunk;
      for (const list of present(splitter.push(piece))) yield list;
      if (splitter.fault) throw splitter.fault;
    }
  }
  try {
    yield scope.all(feedOf(split(withoutMark(first))));
    yield scope.all(expanded(chunks, split));
  } catch (error) {
    // After any other error, the unfinished line is only part of a line, and is dropped.
    if (trailerFaults.has(error as object)) yield* present([splitter.end()]);
    throw error;
  }
  yield* present([splitter.end()]);
  if (splitter.fault) throw splitter.fault;
}

function codecOfBytes(first: Uint8Array, settings: ReadSettings): Codec<Uint8Array> {
  const { attempted, encoding, loadCodec } = settings;
  const kind = unsupportedKind(first);
  if (kind) throw new TypeError(`${attempted}: it is ${kind}. Pass a stream that unpacks or converts it`);
  return loadCodec(encodingOf(first, encoding));
}

export function splitterFor<R>(
  format: Format<R, unknown>,
  { codec, rejectsZeros }: Beginning,
  { blame, attempted, maximumLineLength, undecodable }: ReadSettings,
  origin: Origin<Chunk>,
): RecordSplitter<R> {
  const settings = { blame, attempted, maximumLineLength, undecodable, rejectsZeros };
  return format.createSplitter({ codec, settings, origin });
}

/** Whether a zero byte in the first lines should count as a sign of the wrong encoding. */
function mayBeMisread(first: Chunk, { encoding, follow }: ReadSettings): boolean {
  if (typeof first === 'string' || encoding) return false;
  // Following can begin anywhere in a log, and must not fail just because a stray zero is there.
  return !follow || looksLikeUtf16(first);
}

const withoutMark = (first: Chunk): Chunk =>
  typeof first === 'string' ? first.replace(/^\uFEFF/, '') : first.subarray(markOf(first)?.length);
