import { isOwnAbort } from '../base/errors.js';
import { failure, type Outcome, rethrow } from '../base/outcome.js';
import { allClosed, type Closing } from '../base/promises.js';
import type { Feed, Wake } from '../engine/feed.js';
import { IteratorFeed } from '../engine/iterator-feed.js';
import { type End, END, type Wait } from '../engine/marks.js';
import type { Ping } from '../engine/ping.js';
import type { Recipe, RunContext } from '../engine/recipe.js';
import { resolve } from '../stream/resolve.js';
import type { Source } from '../stream/source.js';
import { Stream } from '../stream/stream.js';
import { Inlet } from './inlet.js';
import { type All, HANDED_OVER, Scope } from './scope.js';

/** The generator of an operator or a source. */
export type Values<T, Result = void> = AsyncGenerator<T | All<T>, Result, undefined>;

/** Reads what a generator yields. While the generator has handed over with `scope.all`, reads that feed instead. */
class GeneratorFeed<T> implements Feed<T> {
  readonly #scope: Scope;
  readonly #generator: Values<T>;
  readonly #yields: IteratorFeed<T | All<T>>;
  readonly #unwinds?: boolean;
  /** The latest result of `next`, kept only for a generator that unwinds. */
  #latest?: Promise<unknown>;
  /** The error of a feed that was handed over. It is thrown into the generator, as `yield*` would do. */
  #delegateFailure?: Outcome;

  constructor(scope: Scope, body: (scope: Scope) => Values<T>, wake: Wake, unwinds?: boolean) {
    this.#scope = scope;
    this.#unwinds = unwinds;
    this.#generator = body(scope);
    this.#yields = new IteratorFeed(this, wake, true);
  }

  /** With `return`, this is the iterator that `#yields` reads. */
  next(): ReturnType<Values<T>['next']> {
    const thrown = this.#delegateFailure;
    this.#delegateFailure = undefined;
    const result = thrown ? this.#generator.throw(thrown.cause) : this.#generator.next();
    if (this.#unwinds) this.#latest = result;
    return result;
  }

  return(): unknown {
    return this.#unwinds ? this.#generator.return() : undefined;
  }

  poll(): T | End | Wait {
    const scope = this.#scope;
    rethrow(scope.failure);
    for (;;) {
      if (scope.delegate) {
        try {
          const value = scope.delegate.poll();
          if (typeof value !== 'symbol' || value !== END) return value as T | Wait;
          if (scope.sealed) return END;
        } catch (error) {
          this.#delegateFailure = failure(error);
        }
        scope.delegate = undefined;
      }
      const value = this.#yields.poll();
      if (typeof value !== 'symbol') return value;
      if (value === END) rethrow(scope.unmet.list[0]);
      if (value !== HANDED_OVER && !scope.delegate) return value as T | End | Wait;
    }
  }

  ping(ping: Ping): boolean {
    if (ping.final) this.#endWithDelegate(delegate => delegate.ping?.(ping));
    return this.#scope.onPing(ping);
  }

  seal(promptly?: boolean): boolean {
    return this.#endWithDelegate(delegate => delegate.seal?.(promptly));
  }

  /**
   * Asks the delegate to end early. If it agrees, its end is the end of the generator too, which would otherwise go on
   * to its next source. Only a generator that has handed over can end this way, since any other may hold values.
   */
  #endWithDelegate(ask: (delegate: Feed<unknown>) => boolean | undefined): boolean {
    const scope = this.#scope;
    const { delegate, sealed: wasSealed } = scope;
    if (!delegate) return false;
    // Set beforehand, because a delegate with nothing queued ends, and is polled, before `ask` returns.
    scope.sealed = true;
    const agreed = !!ask(delegate);
    scope.sealed = agreed || wasSealed;
    return agreed;
  }

  close(earlier?: Closing): Closing {
    const scope = this.#scope;
    const interrupted = scope.halt(this.#unwinds);
    const leaving = this.#yields.close(earlier);
    scope.abort();
    if (!this.#unwinds) return scope.close(earlier);
    // A user's generator closes before its inputs do, unless it goes on waiting after the stop and so never finishes.
    const abandoned = new Promise<void>(resolve => {
      scope.onAbandon = resolve;
    });
    const unwinding = interrupted ? this.#unwind() : leaving;
    return scope.close(allClosed([earlier, unwinding && Promise.race([unwinding, abandoned])]));
  }

  /** For a generator whose wait has just been rejected. It is sure to run on, so its `finally` can be waited for. */
  async #unwind(): Promise<void> {
    try {
      await this.#latest;
      await this.#generator.return();
    } catch (error) {
      if (!isOwnAbort(error)) throw error;
    }
  }
}

/**
 * A recipe that calls the async generator function `body` for each run. After a stop, the generator is never resumed.
 * For a user's generator, pass `unwinds`: then a stop rejects its waits, and its `finally` runs before its inputs
 * close.
 */
export function generate<T>(
  name: string | undefined,
  body: (scope: Scope) => Values<T>,
  inputs?: readonly Recipe[],
  unwinds?: boolean,
): Recipe<T> {
  const open = (wake: Wake, context: RunContext): Feed<T> => {
    const scope = new Scope(wake, context, inputs);
    try {
      return new GeneratorFeed(scope, body, wake, unwinds);
    } catch (error) {
      scope.close();
      throw error;
    }
  };
  return { name, open, inputs };
}

/** An operator that is an async generator over one input. */
export function operate<In, Out>(
  name: string,
  source: Source<In>,
  body: (input: Inlet<In>, scope: Scope) => Values<Out>,
): Stream<Out> {
  const input = resolve(name, source);
  return new Stream(generate(name, scope => body(new Inlet(scope, input), scope), [input]));
}
