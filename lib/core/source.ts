import type { MaybePromise } from './promises.js';

/** What a source with `subscribe` is given: a function that also has the methods of an observer. */
export interface Subscriber<T> {
  (value: T): void;
  next(value: T): void;
  error(error: unknown): void;
  complete(): void;
}

/** An RxJS observable, a Svelte store, or anything else with such a `subscribe`. */
export interface Subscribable<T> {
  subscribe(subscriber: Subscriber<T>): unknown;
}

/** The function behind `From.func`. Calling `abort` ends the stream, and that call's result is not emitted. */
export type SourceFunction<T> = (abort: (reason?: unknown) => void) => MaybePromise<T>;

/** Anything that values can be read from. Every input of every operator and sink takes all of these. */
export type Source<T> =
  | AsyncIterable<T>
  | Iterable<MaybePromise<T>>
  | AsyncIterator<T, unknown, undefined>
  | Iterator<MaybePromise<T>, unknown, undefined>
  | PromiseLike<T>
  | ReadableStream<T>
  | Subscribable<T>
  | SourceFunction<T>;

/** The type of the values of a source. */
export type ValueOf<S> =
  S extends AsyncIterable<infer T>
    ? T
    : S extends Iterable<infer T>
      ? Awaited<T>
      : S extends PromiseLike<infer T>
        ? T
        : S extends Source<infer T>
          ? T
          : never;

/** The value types of a tuple or an object of sources. */
export type ValuesOf<Sources> = { -readonly [Key in keyof Sources]: ValueOf<Sources[Key]> };
