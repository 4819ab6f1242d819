import { isFunction, isObject, refuse } from '../base/checks.js';
import { type Closing, handleIfPromise, ignore, isThenable } from '../base/promises.js';
import { closeUnread, type Recipe } from '../engine/recipe.js';
import { generate, type Values } from '../kit/generate.js';
import { Inlet } from '../kit/inlet.js';
import type { Scope } from '../kit/scope.js';
import { resolve } from '../stream/resolve.js';
import type { Source } from '../stream/source.js';
import { isBytes } from '../text/bytes.js';
import { hasBody, responseChunks, type WithBody } from './response.js';

/** What holds a text, as bytes or as strings. */
type Body = Uint8Array | ArrayBuffer | Blob | WithBody | Source<Uint8Array | ArrayBuffer | string>;

/** Bytes, a `Blob`, a `Response`, a `Request`, any source of bytes or of text, or a promise of one of these. */
export type BodyInput = Body | Promise<Body>;

/** The chunks of any input but a path. They are yet to be checked. `onResponse` gets the input if it is a response. */
export function chunksOf(name: string, input: unknown, onResponse: (response: Response) => void = ignore): Recipe {
  if (isBytes(input)) return { ...resolve(name, [input]), name: undefined };
  if (isObject(input) && !(Symbol.asyncIterator in input)) {
    if (hasBody(input)) {
      onResponse(input);
      return responseChunks(name, input);
    }
    if (isFunction(input.then) && handleIfPromise(input)) {
      const chunksOfResult = (result: unknown): Recipe =>
        chunksOf(name, typeof result === 'string' ? [result] : result, onResponse);
      return promisedChunks(name, input as unknown as Promise<unknown>, chunksOfResult);
    }
    // A `Blob`, or anything like one, makes a new stream for each run.
    const { stream } = input;
    if (isFunction(stream))
      return generate(undefined, async function* (scope): Values<unknown> {
        yield scope.all(new Inlet(scope, resolve(name, stream.call(input) as Source<unknown>)));
      });
    if (isFunction(input.createReadStream)) refuse(name, 'input', 'a stream, as in handle.createReadStream()', input);
  }
  return resolve(name, input as Source<unknown>, 'input');
}

/** The chunks of what a promise gives, such as that of `fetch`. A result that comes too late to be read is closed. */
function promisedChunks(name: string, promise: Promise<unknown>, chunksOfResult: (result: unknown) => Recipe): Recipe {
  const arrival = resolve(name, promise);
  // A handler cannot be taken off a promise, so all the runs that leave before it settles share one.
  let hasHandler = false;
  function closeIfUnwanted(): undefined {
    if (hasHandler) return;
    hasHandler = true;
    const onResult = (result: unknown): unknown => {
      hasHandler = false;
      return recipe.runs?.size ? undefined : closeUnread([chunksOfResult(result)]);
    };
    promise.then(onResult).catch(ignore);
  }
  async function* read(scope: Scope): Values<unknown> {
    const waiting = scope.hold({ close: closeIfUnwanted });
    const result = new Inlet(scope, arrival);
    await result.wait();
    const chunks = new Inlet(scope, chunksOfResult(result.take()));
    scope.release(waiting);
    yield scope.all(chunks);
  }
  const recipe: Recipe = { ...generate(undefined, read), onUnread: closeIfUnwanted };
  return recipe;
}

/**
 * `reader`, which reads `input`. A response holds a connection, so it is cancelled even if no run gets to open it, as
 * when `reader` is disposed first. Any other input is left to the usual rules for streams.
 */
export function owning<T>(input: unknown, reader: Recipe<T>): Recipe<T> {
  if (!hasBody(input) && !isThenable(input)) return reader;
  const cancel = (): Closing => closeUnread(reader.inputs!);
  return { ...reader, onUnread: cancel, onDispose: cancel };
}

/** What error messages call an input that is not a path. A file stream is called by the path that it reads. */
export const labelOf = (input: unknown): string =>
  isObject(input) && 'bytesRead' in input && typeof input.path === 'string' ? input.path : 'the input';
