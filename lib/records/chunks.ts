import { refuse } from '../base/checks.js';
import type { Recipe } from '../engine/recipe.js';
import { generate, type Values } from '../kit/generate.js';
import { Inlet } from '../kit/inlet.js';
import type { Scope } from '../kit/scope.js';
import { NOTHING, withStep } from '../kit/steps.js';
import { asUint8Array, isBytes, joinBytes, startsWith } from '../text/bytes.js';
import { GZIP } from '../text/formats.js';
import { hasBody } from './response.js';

/** A piece of the input: bytes, or text that is decoded already. */
export type Chunk = Uint8Array | string;

/** Checks that the chunks are all text or all bytes, and drops empty ones. Nothing is copied. */
export function asChunks(name: string, input: Recipe): Recipe<Chunk> {
  return withStep<unknown, Chunk>(input, () => {
    let isText: boolean | undefined;
    return value => {
      if (hasBody(value)) refuse(name, 'each chunk', `bytes or text, and not a response. ${deferAdvice(name)}`, value);
      const chunk = toChunk(name, value);
      isText ??= typeof chunk === 'string';
      if (isText !== (typeof chunk === 'string'))
        refuse(name, 'each chunk', `${isText ? 'text' : 'bytes'} like the first`, value);
      return chunk.length ? chunk : NOTHING;
    };
  });
}

/** The remedy for those who try to give the function `name` a request that is yet to be made. */
export const deferAdvice = (name: string): string =>
  `To make a request for each run, write From.defer(() => ${name}(fetch(url)))`;

export function toChunk(name: string, value: unknown): Chunk {
  if (typeof value === 'string') return value;
  if (!isBytes(value)) refuse(name, 'each chunk', 'bytes or text', value);
  return asUint8Array(value);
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
  const undecided = (bytes: Uint8Array): boolean =>
    marks.some(mark => bytes.length < mark.length && startsWith(bytes, mark.slice(0, bytes.length)));
  while (typeof first === 'object' && undecided(first)) {
    // The source may overwrite its buffer during the next read.
    first = new Uint8Array(first);
    const more = await nextChunk(input);
    if (!more) break;
    first = joinBytes([first, more as Uint8Array]);
  }
  return first;
}

/** Hands input that starts with gzip's magic bytes to `gunzip`, and passes any other input on. */
export function unpackedWith(
  source: Recipe<Chunk>,
  gunzip: (rest: Inlet<Chunk>, first: Uint8Array) => Values<Uint8Array>,
): Recipe<Chunk> {
  async function* unpack(scope: Scope): Values<Chunk> {
    const input = new Inlet(scope, source);
    const first = await firstChunk(input, [GZIP]);
    if (!first) return;
    if (typeof first !== 'string' && startsWith(first, GZIP)) return yield* gunzip(input, first);
    yield first;
    yield scope.all(input);
  }
  return generate(undefined, unpack, [source]);
}
