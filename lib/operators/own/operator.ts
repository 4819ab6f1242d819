import { expectCount, expectFunction, expectOptions, isFunction, refuse } from '../../base/checks.js';
import { now } from '../../base/host.js';
import { expectInterval, type Interval, toMillis } from '../../base/interval.js';
import { handled, handleIfPromise, ignore } from '../../base/promises.js';
import { RECIPE } from '../../engine/recipe.js';
import { generate, type Values } from '../../kit/generate.js';
import { Inlet } from '../../kit/inlet.js';
import { asWait } from '../../kit/own-work.js';
import type { Scope } from '../../kit/scope.js';
import type { StreamOperator } from '../../stream/pipe-types.js';
import { BUILT_IN, resolve } from '../../stream/resolve.js';
import type { Source } from '../../stream/source.js';
import { Stream } from '../../stream/stream.js';
import { sourceOf } from './input-source.js';

/** The limits of `readEach`. It finishes at the first that is reached. */
export interface ReadLimits {
  /** The most values. */
  quantity?: number | undefined;
  /** The longest time in all. */
  elapsed?: Interval | undefined;
  /** The longest time with no value. */
  quiet?: Interval | undefined;
}

/** An input of your own operator. Leaving a loop leaves it open, and the next loop reads on. The run closes it. */
export interface Input<T> extends AsyncIterable<T> {
  /**
   * Calls `fn` with values until a limit is reached, and awaits any promise that it returns. It also resolves when the
   * input ends or fails, and the next loop over the input then gets that end or error. No value is lost when a limit
   * cuts a read short.
   */
  // Compilers differ in whether `for await` over a generic input gives `T` or `Awaited<T>`, and this suits both.
  readEach(fn: (value: T & Awaited<T>) => unknown, limits?: ReadLimits): Promise<void>;
  /** Whether the end or an error has been reached. */
  readonly ended: boolean;
}

/**
 * The tools for one run of your own operator. When the run is stopped, their pending waits reject with an `AbortError`.
 */
export interface Kit {
  /** Aborts when the run is over. */
  readonly signal: AbortSignal;
  /** Resolves after `interval`. */
  sleep(interval: Interval): Promise<void>;
  /** Opens another input. Inputs are closed in the reverse order of opening. */
  open<T>(source: Source<T>): Input<T>;
}

function inputFor<T>(inlet: Inlet<T>): Input<T> {
  const { context } = inlet.scope;
  const reads = inlet[Symbol.asyncIterator]();
  const next = (): Promise<IteratorResult<T>> => {
    try {
      return Promise.resolve(asWait(context, reads.next));
    } catch (error) {
      return Promise.reject(error);
    }
  };
  const input: Input<T> = {
    [Symbol.asyncIterator]: () => ({ next }),
    readEach(fn, limits = {}) {
      expectFunction('readEach', 'fn', fn);
      expectOptions('readEach', limits, { quantity: expectCount, elapsed: expectInterval, quiet: expectInterval });
      const { quantity, elapsed = Infinity, quiet = Infinity } = limits;
      const inMillis = { quantity, elapsed: toMillis(elapsed), quiet: toMillis(quiet) };
      return handled(Promise.resolve(asWait(context, () => inlet.readEach(fn as (value: T) => unknown, inMillis))));
    },
    get ended() {
      return inlet.ended;
    },
  };
  return Object.assign(input, { [RECIPE]: sourceOf(inlet) });
}

function kitFor(scope: Scope): Kit {
  let depth = 0;
  return {
    get signal() {
      return scope.signal;
    },
    sleep(interval) {
      expectInterval('sleep', 'interval', interval);
      // Even a sleep of 0 waits for a timer, so that a loop around it cannot starve the event loop.
      return handled(Promise.resolve(scope.sleepUntil(now() + Math.max(toMillis(interval), 0.1))).then(ignore));
    },
    open: source => inputFor(new Inlet(scope, resolve('open', source), ++depth)),
  };
}

/**
 * Makes an operator from an async generator function, which is called for each run. The generator can read with a
 * deadline through `readEach`. When the run is stopped, its pending waits reject and its `finally` runs.
 *
 * @example
 * const pairs = Rx.operator(async function* (input: Rx.Input<number>) {
 *   for await (const first of input) {
 *     const pair = [first];
 *     await input.readEach(value => pair.push(value), { quantity: 1 });
 *     yield pair;
 *   }
 * });
 * await Rx.toArray(pairs([1, 2, 3])); // => [[1, 2], [3]]
 */
export function operator<In, Out>(
  body: (input: Input<In>, kit: Kit) => AsyncGenerator<Out, unknown, undefined>,
): StreamOperator<In, Out> {
  expectFunction('operator', 'body', body);
  const name = body.name || 'operator';
  const apply = (source: Source<In>): Stream<Out> => {
    const input = resolve(name, source);
    const start = (scope: Scope): Values<Out> => {
      // For a `monitor`, the body is at work whenever it is not reading an input.
      scope.context.meter?.onTask(1);
      scope.hold({ close: () => scope.context.meter?.onTask(-1) });
      const generator = body(inputFor(new Inlet(scope, input)), kitFor(scope)) as Values<Out>;
      if (isFunction(generator?.return) && Symbol.asyncIterator in generator) return generator;
      handleIfPromise(generator);
      return refuse('operator', 'body', 'an async generator function', body);
    };
    return new Stream(generate(name, start, [input], true));
  };
  return Object.assign(apply, { [BUILT_IN]: true });
}
