import { Buffer } from 'node:buffer';
import { refuse } from '../core/checks.js';
import type { Feed } from '../core/feed.js';
import { END, type End, NONE } from '../core/marks.js';
import type { Recipe } from '../core/recipe.js';
import type { Scope } from '../core/scope.js';
import { withStep } from '../core/steps.js';

/** A piece of the input: bytes, or text that is decoded already. */
export type Chunk = Buffer | string;

/** Checks each chunk, and makes bytes of any kind a `Buffer`, without copying. */
export function asChunks(name: string, input: Recipe): Recipe<Chunk> {
  return withStep<unknown, Chunk>(input, () => {
    let isText: boolean | undefined;
    return value => {
      const chunk = typeof value === 'string' ? value : toBuffer(name, value);
      isText ??= typeof chunk === 'string';
      if (isText !== (typeof chunk === 'string'))
        refuse(name, 'each chunk', `${isText ? 'text' : 'bytes'} like the first`, value);
      return chunk.length ? chunk : NONE;
    };
  });
}

function toBuffer(name: string, value: unknown): Buffer {
  if (ArrayBuffer.isView(value)) return Buffer.from(value.buffer, value.byteOffset, value.byteLength);
  return value instanceof ArrayBuffer ? Buffer.from(value) : refuse(name, 'each chunk', 'bytes or text', value);
}

export const startsWith = (bytes: Buffer, mark: readonly number[]): boolean =>
  mark.every((byte, index) => bytes[index] === byte);

/**
 * The first chunk, joined with later ones for as long as it could be the start of one of `marks`. Input that cannot be
 * is not held up, however short.
 */
export async function head(
  scope: Scope,
  input: Feed<Chunk>,
  marks: readonly (readonly number[])[],
): Promise<Chunk | End> {
  let first = await scope.next(input);
  const undecided = (bytes: Buffer): boolean =>
    marks.some(mark => bytes.length < mark.length && startsWith(bytes, mark.slice(0, bytes.length)));
  while (Buffer.isBuffer(first) && undecided(first)) {
    // Copied first, because a source may use its buffer again.
    first = Buffer.from(first);
    const more = await scope.next(input);
    if (more === END) break;
    first = Buffer.concat([first, more as Buffer]);
  }
  return first;
}
