import { failure, type Outcome } from '../base/outcome.js';
import { type Closing, ignore, isThenable } from '../base/promises.js';
import type { Feed, Wake } from '../engine/feed.js';
import { whenEmpty } from '../engine/marks.js';
import { closeUnread, type Recipe, type RunContext } from '../engine/recipe.js';
import { Run } from '../engine/run.js';
import type { OneShotRecipe } from '../stream/one-shot.js';
import { recognise, resolve } from '../stream/resolve.js';
import type { Source, ValueOf } from '../stream/source.js';
import type { Scope } from './scope.js';

/** What `flatten` emits for a value of type `T`, and `flatMap` for a promise of one. */
export type Flat<T> = T extends string | ((...parameters: never[]) => unknown)
  ? T
  : [ValueOf<T>] extends [never]
    ? T extends Iterable<unknown>
      ? never
      : T
    : ValueOf<T>;

/** The values that come of returning `R` to `flatMap`, `switchMap` or `catchError`. */
export type InnerValue<R> =
  R extends AsyncIterable<infer T> ? T : R extends PromiseLike<infer T> ? Flat<T> : ValueOf<R>;

/**
 * `value` as a source, if it is an object that is one. Anything else, a string too, becomes a source of that one value.
 */
export function opened<T>(value: T): Recipe<Flat<T>> {
  return (recognise(value) ?? recognise([value])) as Recipe<Flat<T>>;
}

/** Closes a file or a response that came too late to be read, or those that a late pipeline would have read. */
export const discard = (recipe: Recipe): Closing =>
  'discard' in recipe ? (recipe as OneShotRecipe).discard() : closeUnread([recipe]);

/** The source that a callback returned. A promise is awaited, and gives either a source or the one value. */
export function inner<R extends Source<unknown>>(
  scope: Scope,
  name: string,
  result: R,
  callback = 'fn',
): Recipe<InnerValue<R>> {
  if (!isThenable(result) || Symbol.asyncIterator in result) {
    const recipe = resolve(name, result, `${callback}'s result`) as Recipe<InnerValue<R>>;
    if (scope.stopped) discard(recipe);
    return recipe;
  }
  const arriving = Promise.resolve(result);
  if (scope.stopped) arriving.then(value => discard(opened(value))).catch(ignore);
  return { open: (wake, context) => awaited(arriving, wake, context) as Feed<InnerValue<R>> };
}

/**
 * How the promise reaches the feed. It is cut at the close, so that a promise which never settles does not hold the
 * run.
 */
interface Link {
  onSource?: (source: Recipe) => void;
  onError?: (error: unknown) => void;
}

/**
 * Reads what a promise gives. It needs only one promise callback, so that `switchMap` drops no result that is ready.
 */
function awaited(promise: Promise<unknown>, wake: Wake, context: RunContext): Feed<unknown> {
  let run: Run<unknown> | undefined;
  let fault: Outcome | undefined;
  const link: Link = {
    onSource(source) {
      run = new Run(source, wake, context);
      wake();
    },
    onError(error) {
      fault = failure(error);
      wake();
    },
  };
  deliverTo(link, promise);
  return {
    poll: () => (run ? run.poll() : whenEmpty(fault)),
    ping: ping => !!run?.ping(ping),
    seal: promptly => !!run?.seal(promptly),
    close(earlier) {
      link.onSource = undefined;
      link.onError = undefined;
      return run?.close(earlier);
    },
  };
}

/** This is a function of its own so that the promise's handlers can reach nothing but `link`. */
function deliverTo(link: Link, promise: Promise<unknown>): void {
  const onError = (error: unknown): void => link.onError?.(error);
  promise.then(value => (link.onSource ?? discard)(opened(value)), onError).catch(onError);
}
