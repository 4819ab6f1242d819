import { failure, type Outcome } from '../base/outcome.js';
import { type Closing, ignore, isThenable } from '../base/promises.js';
import type { Feed, Wake } from '../engine/feed.js';
import { whenEmpty } from '../engine/marks.js';
import type { Recipe, RunContext } from '../engine/recipe.js';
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

/** An object that is a source stands for its values. Anything else, a string too, stands for itself. */
export function opened<T>(value: T): Recipe<Flat<T>> {
  return (recognise(value) ?? recognise([value])) as Recipe<Flat<T>>;
}

/** Closes a file or a response that came too late to be read. */
export const discard = (recipe: Recipe): Closing => (recipe as Partial<OneShotRecipe>).discard?.();

/** The source that a callback returned. A promise is awaited, and gives either a source or the one value. */
export function inner<R extends Source<unknown>>(scope: Scope, name: string, result: R): Recipe<InnerValue<R>> {
  if (!isThenable(result) || Symbol.asyncIterator in result) {
    const recipe = resolve(name, result, "fn's result") as Recipe<InnerValue<R>>;
    if (scope.stopped) discard(recipe);
    return recipe;
  }
  const arriving = Promise.resolve(result);
  if (scope.stopped) arriving.then(value => discard(opened(value))).catch(ignore);
  return { open: (wake, context) => awaited(arriving, wake, context) as Feed<InnerValue<R>> };
}

interface Line {
  start?: (recipe: Recipe | undefined, error?: unknown) => void;
}

/** Reads what a promise gives. It takes one promise callback, so that `switchMap` drops no result that is ready. */
function awaited(promise: Promise<unknown>, wake: Wake, context: RunContext): Feed<unknown> {
  let run: Run<unknown> | undefined;
  let fault: Outcome | undefined;
  // Cut at the close, so that a promise which never settles does not hold the run.
  const line: Line = {
    start(recipe, error) {
      if (recipe) run = new Run(recipe, wake, context);
      else fault = failure(error);
      wake();
    },
  };
  deliverTo(line, promise);
  return {
    poll: () => (run ? run.poll() : whenEmpty(fault)),
    ping: ping => !!run?.ping(ping),
    seal: promptly => !!run?.seal(promptly),
    close(earlier) {
      line.start = undefined;
      return run?.close(earlier);
    },
  };
}

function deliverTo(line: Line, promise: Promise<unknown>): void {
  const onError = (error: unknown): void => line.start?.(undefined, error);
  promise.then(value => (line.start ?? discard)(opened(value)), onError).catch(onError);
}
