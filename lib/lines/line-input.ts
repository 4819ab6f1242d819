import { isFunction, isObject, refuse } from '../base/checks.js';
import type { Recipe } from '../engine/recipe.js';
import { generate, type Values } from '../kit/generate.js';
import { Inlet } from '../kit/inlet.js';
import { resolve } from '../stream/resolve.js';
import type { Source } from '../stream/source.js';
import { isBytes } from '../text/bytes.js';

/** The chunks of any input but a path. They are yet to be checked. */
export function chunksOf(name: string, input: unknown): Recipe {
  if (isBytes(input)) return { ...resolve(name, [input]), name: undefined };
  if (isObject(input) && !(Symbol.asyncIterator in input)) {
    // A `Blob`, or anything like one, makes a new stream for each run.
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

/** What error messages call an input that is not a path. A file stream is called by the path that it reads. */
export const labelOf = (input: unknown): string =>
  isObject(input) && 'bytesRead' in input && typeof input.path === 'string' ? input.path : 'the input';
