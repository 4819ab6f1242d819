// For `from: 'end'`: skips the old lines, which are those that the file had when following began.
import { Buffer } from 'node:buffer';
import type { Recipe } from '../../engine/recipe.js';
import { NOTHING, withStep } from '../../kit/steps.js';
import { startsWith } from '../../text/bytes.js';
import { GZIP } from '../../text/formats.js';
import { asBuffer, type BufferCodec, markIn } from '../codecs.js';
import type { OpenFile, OpenFiles } from '../open-files.js';
import { BLOCK_LENGTH, OVERLAP, type Place, placeAfter, START } from './block-reader.js';
import type { TextLayout } from './text-layout.js';

const CR = 13;

/** How far the skipping of old lines has got in the current file. */
export interface Skipping {
  /** True while old bytes are yielded, which happens only for gzip. */
  isReplaying: boolean;
  /** Whether the last skipped line ended in a CR. If so, an LF that comes next is part of that line's break. */
  afterCarriageReturn: boolean;
}

export const isCarriageReturnBefore = (bytes: Buffer, offset: number, codec: BufferCodec): boolean =>
  codec.unitAt(bytes, offset - codec.width) === CR;

/** The offset just past the last line that ends in `bytes`, or 0 if none does. */
export function pastLastLine(bytes: Buffer, codec: BufferCodec, separator: string | undefined): number {
  const searched = asBuffer(codec.createMask?.()?.apply(bytes) ?? bytes);
  const past = (text: string): number => {
    const ending = codec.encode(text);
    let at = searched.lastIndexOf(ending);
    // In UTF-16, a match at an odd offset is made of the halves of two characters.
    while (at > 0 && at % codec.width) at = searched.lastIndexOf(ending, at - 1);
    return at < 0 ? 0 : at + ending.length;
  };
  return separator ? past(separator) : Math.max(past('\n'), past('\r'));
}

/** The place after the old lines of a file that is not gzip. It searches backwards for a line end. */
export async function afterOldLines(
  files: OpenFiles,
  file: OpenFile,
  codec: BufferCodec,
  separator: string | undefined,
): Promise<Place> {
  for (let end = file.stats.size; end > 0; end -= BLOCK_LENGTH) {
    // Blocks overlap, since a separator can lie across the edge of one. They start at a whole code unit.
    const from = Math.max(end - BLOCK_LENGTH - OVERLAP - (end % codec.width), 0);
    const block = await files.read(file, from, end - from);
    // If the file has been truncated since the start, all that it holds now is new.
    if (block.length < end - from) break;
    const past = pastLastLine(block, codec, separator);
    if (past) return placeAfter(block.subarray(0, past), from);
  }
  return START;
}

/** Yields as much of the old bytes of `file` as is needed to decode the new ones. Returns where to read next. */
export async function* skipOldLines(
  files: OpenFiles,
  file: OpenFile,
  layout: TextLayout,
  skipping: Skipping,
): AsyncGenerator<Buffer, Place> {
  const start = await files.read(file, 0, 4);
  if (startsWith(start, GZIP)) return yield* replay(files, file, skipping);
  const codec = layout.codecOf(start);
  const place = await afterOldLines(files, file, codec, layout.separator);
  if (place === START) return place;
  skipping.afterCarriageReturn = isCarriageReturnBefore(place.known, place.known.length, codec);
  // The byte-order mark is not skipped, since the decoder is chosen by it.
  yield markIn(start);
  return place;
}

/**
 * Gzip can be unpacked only from its start. So this yields the old bytes too, and `withoutOldLines` drops their lines.
 */
async function* replay(files: OpenFiles, file: OpenFile, skipping: Skipping): AsyncGenerator<Buffer, Place> {
  const { size } = file.stats;
  let place = START;
  skipping.isReplaying = true;
  while (place.offset < size) {
    const block = await files.read(file, place.offset, Math.min(BLOCK_LENGTH, size - place.offset));
    if (!block.length) break;
    place = placeAfter(block, place.offset);
    yield block;
  }
  skipping.isReplaying = false;
  return place;
}

/**
 * Drops the old lines of a gzip file after unpacking. Keeps the byte-order mark, and a last line that is unfinished.
 */
export function withoutOldLines(chunks: Recipe<Buffer>, skipping: Skipping, layout: TextLayout): Recipe<Buffer> {
  return withStep<Buffer, Buffer>(chunks, () => {
    let mark: Buffer | undefined;
    let unfinished: Buffer | undefined;
    return chunk => {
      if (!unfinished && !skipping.isReplaying) return chunk;
      const bytes = Buffer.concat([unfinished ?? Buffer.alloc(0), chunk]);
      if (!skipping.isReplaying) {
        unfinished = undefined;
        return mark ? Buffer.concat([mark, bytes]) : bytes;
      }
      const codec = layout.codecOf(mark ?? bytes);
      const end = pastLastLine(bytes, codec, layout.separator);
      if (end) {
        mark ??= markIn(bytes);
        skipping.afterCarriageReturn = isCarriageReturnBefore(bytes, end, codec);
      }
      unfinished = bytes.subarray(end);
      return NOTHING;
    };
  });
}
