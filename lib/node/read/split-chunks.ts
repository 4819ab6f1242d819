import { ListsFeed } from '../../kit/feeds.js';
import type { Values } from '../../kit/generate.js';
import type { Inlet } from '../../kit/inlet.js';
import type { Codec } from '../../text/codec.js';
import { LineSplitter } from '../../text/line-splitter.js';
import { SeparatorSplitter } from '../../text/separator-splitter.js';
import type { Line, Splitter } from '../../text/splitter.js';
import { STRING_CODEC } from '../../text/string-codec.js';
import { BYTE_ORDER_MARKS, encodingOf, markOf } from '../byte-order-marks.js';
import type { Skipping } from '../follow/old-lines.js';
import { looksLikeUtf16, unsupportedKind } from '../formats.js';
import { type Chunk, firstChunk, nextChunk } from './chunks.js';
import { trailerFaults } from './gunzip.js';
import { loadCodec } from './load-codec.js';
import type { ReadSettings } from './read-settings.js';

/** A chunk is split in pieces of this length, so that a large buffer does not become all its lines at once. */
const PIECE_LENGTH = 64 * 1024;

/** The lines of one text. Its first chunk decides how it is decoded. */
export async function* splitChunks(chunks: Inlet<Chunk>, settings: ReadSettings, skipping?: Skipping): Values<Line> {
  const first = await firstChunk(chunks, BYTE_ORDER_MARKS);
  if (!first) return;
  // `asChunks` has checked that every chunk is of the same type as the first, so one codec fits them all.
  const codec: Codec<Chunk> = typeof first === 'string' ? STRING_CODEC : await codecOfBytes(first, settings);
  const splitter = createSplitter(codec, first, settings, skipping);
  try {
    for (let chunk: Chunk | undefined = withoutMark(first); chunk !== undefined; chunk = await nextChunk(chunks)) {
      for (let start = 0; start < chunk.length; start += PIECE_LENGTH) {
        yield chunks.scope.all(new ListsFeed(splitter.push(codec.cut(chunk, start, start + PIECE_LENGTH))));
        if (splitter.fault) throw splitter.fault;
      }
    }
  } catch (error) {
    // After any other error, the unfinished line is only part of a line, and is dropped.
    if (trailerFaults.has(error as object)) yield* splitter.end();
    throw error;
  }
  yield* splitter.end();
  if (splitter.fault) throw splitter.fault;
}

function codecOfBytes(first: Buffer, { attempted, encoding }: ReadSettings): Promise<Codec<Buffer>> {
  const kind = unsupportedKind(first);
  if (kind) throw new TypeError(`${attempted}: it is ${kind}. Pass a stream that unpacks or converts it`);
  return loadCodec(encodingOf(first, encoding));
}

function createSplitter(
  codec: Codec<Chunk>,
  first: Chunk,
  settings: ReadSettings,
  skipping?: Skipping,
): Splitter<Chunk> {
  const { blame, maximumLineLength, undecodable, separator } = settings;
  const splitting = { blame, maximumLineLength, undecodable, rejectsZeros: mayBeMisread(first, settings) };
  if (separator) return new SeparatorSplitter(codec, splitting, separator);
  return new LineSplitter(codec, splitting, skipping?.endedInCarriageReturn);
}

/** Whether a zero byte in the first lines should count as a sign of the wrong encoding. */
function mayBeMisread(first: Chunk, { encoding, follow }: ReadSettings): boolean {
  if (typeof first === 'string' || encoding) return false;
  // Following can begin anywhere in a log, and must not fail just because a stray zero is there.
  return !follow || looksLikeUtf16(first);
}

const withoutMark = (first: Chunk): Chunk =>
  typeof first === 'string' ? first.replace(/^\uFEFF/, '') : first.subarray(markOf(first)?.length);
