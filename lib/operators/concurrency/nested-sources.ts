import type { Recipe } from '../../engine/recipe.js';
import { Arrivals, type Lane } from '../../kit/arrivals.js';
import type { Task } from '../../kit/call.js';
import { Calls } from '../../kit/calls.js';
import { inner, type InnerValue } from '../../kit/inner.js';
import { ownSource } from '../../kit/own-work.js';
import type { Scope } from '../../kit/scope.js';
import type { Source } from '../../stream/source.js';

/** What has come: a value of the outer source, a value of an inner one, or the end of either. */
export type Arrival<T, Inner> =
  | { readonly kind: 'outer'; readonly value: T }
  | { readonly kind: 'inner'; readonly value: Inner }
  | { readonly kind: 'end' };

/**
 * An outer source, and the inner sources that `fn` returns for its values, all read at once. A loop over this gets what
 * comes from any of them, until all have ended.
 */
export class NestedSources<T, R extends Source<unknown>> implements AsyncIterable<Arrival<T, InnerValue<R>>> {
  readonly #scope: Scope;
  readonly #name: string;
  readonly #fn: Task<T, R>;
  readonly #arrivals: Arrivals<unknown, Arrival<T, InnerValue<R>>>;
  readonly #outer: Lane<unknown>;
  readonly #calls: Calls<Lane<unknown>>;

  constructor(scope: Scope, name: string, outer: Recipe<T>, fn: Task<T, R>) {
    this.#scope = scope;
    this.#name = name;
    this.#fn = fn;
    this.#calls = new Calls(scope);
    this.#arrivals = new Arrivals(scope, [], {
      onValue: (value, lane) =>
        ({ kind: lane === this.#outer ? 'outer' : 'inner', value }) as Arrival<T, InnerValue<R>>,
      onEnd: lane => {
        if (lane !== this.#outer) this.#calls.finish(lane);
        return { kind: 'end' };
      },
    });
    this.#outer = this.#arrivals.add(outer);
    scope.onPing = ping => this.#outer.run.ping(ping);
  }

  /** How many inner sources are open. */
  get innerCount(): number {
    return this.#calls.size;
  }

  [Symbol.asyncIterator](): AsyncIterator<Arrival<T, InnerValue<R>>> {
    return this.#scope.each(this.#arrivals)[Symbol.asyncIterator]();
  }

  /** Calls `fn` with `value`, and starts to read the source that it returns. */
  openInner(value: T): void {
    const scope = this.#scope;
    const fn = this.#fn;
    this.#calls.start(call => {
      const source = inner(scope, this.#name, fn(value, call));
      // The depth of 1 makes it close before the outer source, as an inner loop would.
      return this.#arrivals.add(ownSource(scope.context, source), 1);
    });
  }

  /** Closes the inner sources, and aborts the signals of their calls. */
  closeInners(): void {
    for (const lane of this.#calls.abortAll()) this.#arrivals.remove(lane);
  }

  /** Says whether further values of the outer source are wanted just now. */
  readOuter(wanted: boolean): void {
    const outer = this.#outer;
    if (!wanted) outer.paused = true;
    else if (outer.paused && !outer.ended) this.#arrivals.resume(outer);
  }
}
