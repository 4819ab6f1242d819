import { isObject } from '../base/checks.js';
import { attempt } from '../base/promises.js';
import { relay } from '../engine/feed.js';
import { closeUnread, type Recipe } from '../engine/recipe.js';
import { generate, type Values } from '../kit/generate.js';
import { Inlet } from '../kit/inlet.js';
import { withStep } from '../kit/steps.js';
import { resolve } from '../stream/resolve.js';

/** The error for a response that is not `ok`. Its body has been cancelled. */
export interface FailedResponse extends Error {
  status: number;
  /** The headers of the response, such as `Retry-After`. */
  headers: Headers;
}

/** A `Response` or a `Request`, of the runtime or of a package such as undici or node-fetch. */
export interface WithBody {
  readonly body: unknown;
  readonly bodyUsed: boolean;
}

/** The responses whose bodies have given a chunk. A run that started now would miss that. */
const begun = /* @__PURE__ */ new WeakSet<Response>();

/** Holds for a `Request` too, and for the responses of other realms and of packages such as node-fetch. */
export const hasBody = (value: unknown): value is Response => isObject(value) && 'bodyUsed' in value;

/** The chunks of the body of `response`. Runs that start before the first chunk share them, and a later one fails. */
export function responseChunks(name: string, response: Response): Recipe {
  const body = resolve(name, response.body ?? [], 'the body of input');
  // Not every package sets `bodyUsed` when its body is read as a stream.
  const isSpent = (): boolean => begun.has(response) || (body.runs ? !body.runs.size : response.bodyUsed);
  function noteChunk(chunk: unknown): unknown {
    begun.add(response);
    return chunk;
  }
  const chunks = generate(
    undefined,
    async function* (scope): Values<unknown> {
      if (response.ok === false) {
        closeUnread([body]);
        throw failureOf(name, response);
      }
      if (response.body && isSpent()) {
        throw new TypeError(
          `${name}: the body has been read already, and can be read only once. ` +
            'Use From.defer to fetch it afresh for each run, or read one shared stream that lingers between readers',
        );
      }
      yield scope.all(new Inlet(scope, body));
    },
    [body],
  );
  return withStep(closedInBackground(chunks), () => noteChunk);
}

/**
 * `reader`, except that no ending waits for its body to be cancelled, or hears if that fails. A response and its clone
 * are two branches of one stream, and cancelling one does not settle until the other is finished too.
 */
function closedInBackground(reader: Recipe): Recipe {
  return {
    ...reader,
    open(wake, context) {
      const feed = reader.open!(wake, context);
      return relay(feed, {
        close(earlier) {
          attempt(() => feed.close?.(earlier));
          return earlier;
        },
      });
    },
    onUnread(): undefined {
      closeUnread(reader.inputs!);
    },
  };
}

function failureOf(name: string, { status, statusText, headers, url }: Response): FailedResponse {
  // The query is left out, since it often holds a key, and messages end up in logs.
  const origin = url ? ` from ${url.replace(/[?#].*/, '')}` : '';
  const message = `${name}: the response${origin} has status ${status} ${statusText}`.trimEnd();
  return Object.assign(new Error(message), { status, headers });
}
