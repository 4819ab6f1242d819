import { Buffer } from 'node:buffer';
import { types } from 'node:util';
import { refuse } from '../../base/checks.js';
import type { Recipe } from '../../engine/recipe.js';
import type { Inlet } from '../../kit/inlet.js';
import { NOTHING, withStep } from '../../kit/steps.js';
import { startsWith } from '../formats.js';

/** A piece of the input: bytes, or text that is decoded already. */
export type Chunk = Buffer | string;

export const isBytes = (value: unknown): value is ArrayBufferView | ArrayBuffer =>
  ArrayBuffer.isView(value) || types.isAnyArrayBuffer(value);

/** Checks that the chunks are all text or all bytes, and drops empty ones. Bytes become a `Buffer` with no copying. */
export function asChunks(name: string, input: Recipe): Recipe<Chunk> {
  return withStep<unknown, Chunk>(input, () => {
    let isText: boolean | undefined;
    return value => {
      const chunk = typeof value === 'string' ? value : toBuffer(name, value);
      isText ??= typeof chunk === 'string';
      if (isText !== (typeof chunk === 'string'))
        refuse(name, 'each chunk', `${isText ? 'text' : 'bytes'} like the first`, value);
      return chunk.length ? chunk : NOTHING;
    };
  });
}

function toBuffer(name: string, value: unknown): Buffer {
  if (!isBytes(value)) refuse(name, 'each chunk', 'bytes or text', value);
  return ArrayBuffer.isView(value) ? Buffer.from(value.buffer, value.byteOffset, value.byteLength) : Buffer.from(value);
}

export const nextChunk = async (input: Inlet<Chunk>): Promise<Chunk | undefined> =>
  (await input.wait()) ? input.take() : undefined;

/**
 * Reads enough of the input to tell whether it starts with one of `marks`, and returns that as one chunk. It waits for
 * more only while the bytes so far are the start of a mark, so a short first line is not held up.
 */
export async function firstChunk(
  input: Inlet<Chunk>,
  marks: readonly (readonly number[])[],
): Promise<Chunk | undefined> {
  let first = await nextChunk(input);
  const undecided = (bytes: Buffer): boolean =>
    marks.some(mark => bytes.length < mark.length && startsWith(bytes, mark.slice(0, bytes.length)));
  while (Buffer.isBuffer(first) && undecided(first)) {
    // The source may overwrite its buffer during the next read.
    first = Buffer.from(first);
    const more = await nextChunk(input);
    if (!more) break;
    first = Buffer.concat([first, more as Buffer]);
  }
  return first;
}
