import type { Feed, Ping, Wake } from './feed.js';
import { IteratorFeed } from './iterator-feed.js';
import { END, type End, type Wait } from './marks.js';
import { failure, type Outcome, rethrow } from './outcome.js';
import type { Closing } from './promises.js';
import type { Recipe } from './recipe.js';
import { resolve } from './resolve.js';
import { Scope } from './scope.js';
import type { Source } from './source.js';
import { Stream } from './stream.js';

class All<T> {
  constructor(readonly feed: Feed<T>) {}
}

/** `yield all(feed)` means what `yield*` does, errors included, but costs no promise for each value. */
export const all = <T>(feed: Feed<T>): All<T> => new All(feed);

/** The generator of an operator or a source. */
export type Values<T> = AsyncGenerator<T | All<T>, void, undefined>;

class GeneratorFeed<T> implements Feed<T> {
  readonly #scope: Scope;
  readonly #yields: IteratorFeed<T | All<T>>;
  #delegate?: Feed<T>;
  #delegateFailure?: Outcome;

  constructor(body: (scope: Scope) => Values<T>, wake: Wake) {
    this.#scope = new Scope(() => (this.#delegate || this.#scope.failure) && wake());
    const generator = body(this.#scope);
    const next = (): ReturnType<Values<T>['next']> => {
      const thrown = this.#delegateFailure;
      this.#delegateFailure = undefined;
      return thrown ? generator.throw(thrown.cause) : generator.next();
    };
    this.#yields = new IteratorFeed({ next }, wake, true);
  }

  poll(): T | End | Wait {
    rethrow(this.#scope.failure);
    for (;;) {
      if (this.#delegate) {
        try {
          const value = this.#delegate.poll();
          if (typeof value !== 'symbol' || value !== END) return value;
        } catch (error) {
          this.#delegateFailure = failure(error);
        }
        this.#scope.release(this.#delegate);
        this.#delegate = undefined;
      }
      const value = this.#yields.poll();
      if (!(value instanceof All)) return value;
      this.#delegate = value.feed;
    }
  }

  ping(ping: Ping): boolean {
    return this.#scope.onPing(ping);
  }

  close(): Closing {
    this.#yields.close();
    return this.#scope.close();
  }
}

/** A recipe that runs the async generator `body` for each reader. */
export function generate<T>(body: (scope: Scope) => Values<T>, inputs?: readonly Recipe[]): Recipe<T> {
  return { open: wake => new GeneratorFeed(body, wake), inputs };
}

/** An operator that is an async generator over one input. */
export function operate<In, Out>(
  name: string,
  source: Source<In>,
  body: (scope: Scope, input: Recipe<In>) => Values<Out>,
): Stream<Out> {
  const input = resolve(name, source);
  return new Stream(generate(scope => body(scope, input), [input]));
}
