import { isObject } from '../base/checks.js';
import { closeUnread, type Recipe } from '../engine/recipe.js';
import { generate, type Values } from '../kit/generate.js';
import { Inlet } from '../kit/inlet.js';
import { resolve } from '../stream/resolve.js';

/** The error for a response that is not `ok`. Its body has been cancelled. */
export interface FailedResponse extends Error {
  status: number;
  /** The headers of the response, such as `Retry-After`. */
  headers: Headers;
}

/** Holds for a `Request` too, and for the responses of other realms and of packages such as node-fetch. */
export const hasBody = (value: unknown): value is Response => isObject(value) && 'bodyUsed' in value;

/** The chunks of the body of `response`. Runs that overlap share them, and a later run is an error. */
export function responseChunks(name: string, response: Response): Recipe {
  const body = resolve(name, response.body ?? [], 'the body of input');
  return generate(
    undefined,
    async function* (scope): Values<unknown> {
      if (response.ok === false) {
        closeUnread([body]);
        throw failureOf(name, response);
      }
      if (response.bodyUsed && !body.runs?.size) {
        throw new TypeError(
          `${name}: the body has been read already, and can be read only once. ` +
            'Use From.defer to fetch it afresh for each run, or share with linger to keep a run for a later reader',
        );
      }
      yield scope.all(new Inlet(scope, body));
    },
    [body],
  );
}

function failureOf(name: string, { status, statusText, headers, url }: Response): FailedResponse {
  // The query is left out, since it often holds a key, and messages end up in logs.
  const origin = url ? ` from ${url.replace(/[?#].*/, '')}` : '';
  const message = `${name}: the response${origin} has status ${status} ${statusText}`.trimEnd();
  return Object.assign(new Error(message), { status, headers });
}
