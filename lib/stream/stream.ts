/// <reference lib="esnext.disposable" preserve="true" />
import { expectFunction, expectSignal } from '../base/checks.js';
import { knowAcrossCopies } from '../base/errors.js';
import { Cursor } from '../bridge/cursor.js';
import { toObservable } from '../bridge/observed.js';
import { type Message, subscribe, type SubscribeOptions } from '../bridge/subscribe.js';
import { dispose, isDisposed, RECIPE, type Recipe, sendPing } from '../engine/recipe.js';
import { applyAll } from './apply.js';
import { forNode, NodeFace } from './node.js';
import { observableKey } from './resolve.js';
import type { ValueOf } from './source.js';

/**
 * A recipe for a sequence of values. Pull from it with `for await` or a sink, each of which runs it afresh, or have
 * it push with `onValue`. Sources, operators and `run` make streams; there is no public constructor.
 */
export class Stream<T> extends NodeFace implements AsyncIterable<T> {
  /** @internal */
  readonly [RECIPE]: Recipe<T>;

  /** @internal */
  constructor(recipe: Recipe<T>) {
    super();
    this[RECIPE] = recipe;
    // A polyfill can define the symbol after this file has loaded.
    (Stream.prototype as unknown as Record<PropertyKey, unknown>)[observableKey()] ??= this['@@observable'];
  }

  /**
   * Starts a run at the first `next()`. `return()` stops it at once, even while a read is pending. So does `signal`,
   * which makes the read reject with its reason.
   */
  [Symbol.asyncIterator](signal?: AbortSignal): AsyncIterableIterator<T> {
    if (signal) expectSignal('Symbol.asyncIterator', 'signal', signal);
    return new Cursor(this[RECIPE], signal);
  }

  /**
   * Calls `handler` with each value, and returns the function that unsubscribes. The subscribers of one stream share
   * one run. On a pulled source, a promise from the handler is awaited before the next read.
   *
   * @example
   * const clicks = Rx.manual<number>();
   * const seen: number[] = [];
   * const unsubscribe = clicks.onValue(value => seen.push(value));
   * clicks.set(1);
   * unsubscribe();
   * seen; // => [1]
   */
  onValue(handler: (value: T) => unknown, options: SubscribeOptions = {}): () => void {
    expectFunction('onValue', 'handler', handler);
    return subscribe(this[RECIPE], handler, options);
  }

  /** Like `onValue`, with the values, the end and an error all arriving as messages. */
  on(handler: (message: Message<T>) => unknown): () => void;
  on(handler: (message: Message<T>) => unknown, listener?: unknown): unknown {
    if (forNode(this, handler, listener)) return this;
    expectFunction('on', 'handler', handler);
    return subscribe(this[RECIPE], value => handler({ value }), {
      onDone: context => handler(context === undefined ? { signal: 'done' } : { signal: 'done', context }),
      onError: error => handler({ signal: 'error', error }),
    });
  }

  /** The same as `run(this, ...operators)`. */
  // prettier-ignore
  pipe<
    R1 extends Output = never, R2 extends Output = never, R3 extends Output = never, R4 extends Output = never,
    R5 extends Output = never, R6 extends Output = never, R7 extends Output = never, R8 extends Output = never,
    R9 extends Output = never, R10 extends Output = never, R11 extends Output = never, R12 extends Output = never,
    R13 extends Output = never, R14 extends Output = never, R15 extends Output = never, R16 extends Output = never,
    R17 extends Output = never, R18 extends Output = never, R19 extends Output = never, R20 extends Output = never,
  >(
    ...operators: Chain<T, R1, R2, R3, R4, R5, R6, R7, R8, R9, R10, R11, R12, R13, R14, R15, R16, R17, R18, R19, R20>
  ): Piped<T, [R1, R2, R3, R4, R5, R6, R7, R8, R9, R10, R11, R12, R13, R14, R15, R16, R17, R18, R19, R20]>;
  /** The same as `run(this, ...operators)`, for any number of operators that keep the type. */
  pipe(...operators: Operator<T, T>[]): Stream<T>;
  pipe(...operators: unknown[]): unknown {
    return forNode(this, operators[0], operators[1]) ?? applyAll('pipe', this[RECIPE], operators, publish);
  }

  /** Asks the nearest `From.func`, `interpolate` or `computeWithPrevious` upstream for a value, if there is one. */
  ping(): void {
    sendPing(this[RECIPE]);
  }

  /**
   * Ends this stream's readers, for good, and releases what it holds. A stream upstream stays usable. Readers of a
   * pushed source first get what was queued for them.
   */
  dispose(reason?: unknown): void {
    dispose(this[RECIPE], { cause: reason });
  }

  /** Whether `dispose` has been called, or the stream's `signal` has aborted. */
  isDisposed(): boolean {
    return isDisposed(this[RECIPE]);
  }

  /** Disposes the stream at the end of a `using` block. */
  [Symbol.dispose](): void {
    this.dispose();
  }

  /** Disposes the stream at the end of an `await using` block, and waits for its sources to close. */
  async [Symbol.asyncDispose](): Promise<void> {
    await dispose(this[RECIPE], {});
  }

  /** @internal RxJS's `from` prefers this to iterating, and only this way can it stop a silent stream. */
  ['@@observable'](): unknown {
    return toObservable(this[RECIPE]);
  }
}
knowAcrossCopies(Stream, 'Stream');
bindOnUse(Stream.prototype, ['onValue', 'on', 'pipe', 'ping', 'dispose', 'isDisposed']);

export const publish = <T>(recipe: Recipe<T>): Stream<T> => new Stream(recipe);

/** Lets methods be taken off their stream, as in `const { onValue } = stream`. */
export function bindOnUse(prototype: object, names: string[]): void {
  for (const name of names) {
    const method = (prototype as Record<string, () => unknown>)[name];
    Object.defineProperty(prototype, name, {
      get() {
        if (!this[RECIPE]) return method;
        const value = method.bind(this);
        Reflect.defineProperty(this, name, { value, writable: true, configurable: true });
        return value;
      },
      set(value) {
        Reflect.defineProperty(this, name, { value, writable: true, enumerable: true, configurable: true });
      },
    });
  }
}

/** A stream that knows its current value. */
export interface StreamWithLast<T, Last = T> extends Stream<T> {
  /** The current value. It is not replayed to a new reader. */
  last(): Last;
}

// The types of `pipe`. They are in this file because they and `Stream` refer to each other.

/** Any function from an async iterable to an async iterable, such as an `async function*`. */
export type Operator<In, Out> = (source: Stream<In>) => AsyncIterable<Out>;

/**
 * Marks an `Ops` result that `run` hands on as it is: a stream with `last()`, or a set of branches. The mark exists
 * only in the type. Its key is a built-in symbol, since one of our own would differ between the declarations for ESM
 * and those for CommonJS.
 */
export type Kept<Result> = Result & { readonly [Symbol.species]: Result };

/** What a pipeline over `T` is, going by the last of its operators' results. Unused places are `never`. */
export type Piped<T, Results> = Results extends [...infer Earlier, infer Last]
  ? [Last] extends [never]
    ? Piped<T, Earlier>
    : Last extends { readonly [Symbol.species]: infer Whole }
      ? Whole
      : Stream<ValueOf<Last>>
  : Stream<T>;

/** The operator that follows one whose result is `Previous`. */
export type Next<Previous, Result> = (source: Stream<ValueOf<Previous>>) => Result;

/**
 * Up to twenty operators, each typed from the result of the one before. Results must default to `never`: the compiler
 * checks some operators before it has inferred the earlier ones, and any operator accepts a stream of `never`.
 */
// prettier-ignore
export type Chain<T, R1, R2, R3, R4, R5, R6, R7, R8, R9, R10, R11, R12, R13, R14, R15, R16, R17, R18, R19, R20> = [
  (source: Stream<T>) => R1,
  Next<R1, R2>?, Next<R2, R3>?, Next<R3, R4>?, Next<R4, R5>?, Next<R5, R6>?,
  Next<R6, R7>?, Next<R7, R8>?, Next<R8, R9>?, Next<R9, R10>?, Next<R10, R11>?,
  Next<R11, R12>?, Next<R12, R13>?, Next<R13, R14>?, Next<R14, R15>?, Next<R15, R16>?,
  Next<R16, R17>?, Next<R17, R18>?, Next<R18, R19>?, Next<R19, R20>?,
];

/** What an operator may return: a stream's worth of values or, from `Ops`, branches. */
export type Output = AsyncIterable<unknown> | Kept<unknown>;
