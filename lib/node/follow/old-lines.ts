// For `from: 'end'`: skips the old lines, which are those that the file had when following began.
import { Buffer } from 'node:buffer';
import type { Recipe } from '../../engine/recipe.js';
import { NOTHING, withStep } from '../../kit/steps.js';
import type { Codec } from '../../text/codec.js';
import { markIn } from '../byte-order-marks.js';
import type { TextLayout } from './text-layout.js';

const CR = 13;

/** How far the skipping of old lines has got in the current file. */
export interface Skipping {
  /** True while the follower yields old bytes, which it does only for gzip. */
  isReplaying: boolean;
  /** Whether the last skipped line ended in a CR. If so, an LF that comes next is part of that line's break. */
  endedInCarriageReturn: boolean;
}

export const isCarriageReturnBefore = (bytes: Buffer, offset: number, codec: Codec<Buffer>): boolean =>
  codec.unitAt(bytes, offset - codec.width) === CR;

/** The offset just past the last line that ends in `bytes`, or 0 if none does. */
export function pastLastLine(bytes: Buffer, codec: Codec<Buffer>, separator: string | undefined): number {
  const searched = codec.createMask?.()?.apply(bytes) ?? bytes;
  const past = (text: string): number => {
    const ending = codec.encode(text);
    let at = searched.lastIndexOf(ending);
    // In UTF-16, a match at an odd offset is made of the halves of two characters.
    while (at > 0 && at % codec.width) at = searched.lastIndexOf(ending, at - 1);
    return at < 0 ? 0 : at + ending.length;
  };
  return separator ? past(separator) : Math.max(past('\n'), past('\r'));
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
        skipping.endedInCarriageReturn = isCarriageReturnBefore(bytes, end, codec);
      }
      unfinished = bytes.subarray(end);
      return NOTHING;
    };
  });
}
