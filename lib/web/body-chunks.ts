import { isFunction, isObject, refuse } from '../base/checks.js';
import type { Recipe } from '../engine/recipe.js';
import { asChunks, type Chunk, deferAdvice } from '../records/chunks.js';
import { chunksOf } from '../records/line-input.js';

/** The checked chunks of an input. A string is refused, since it could be a URL as well as the text itself. */
export function bodyChunks(name: string, input: unknown, onResponse?: (response: Response) => void): Recipe<Chunk> {
  if (typeof input === 'string' || (isObject(input) && 'searchParams' in input)) {
    const expected = 'a response, a Blob, bytes or a source. For a URL pass fetch(url), and for text pass [text]';
    refuse(name, 'input', expected, input);
  }
  // As a source, a function would wait for a ping, and look like a hang.
  if (isFunction(input)) refuse(name, 'input', `a response or a source. ${deferAdvice(name)}`, input);
  return asChunks(name, chunksOf(name, input, onResponse));
}
