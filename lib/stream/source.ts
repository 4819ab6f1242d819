import type { MaybePromise } from '../base/promises.js';
import type { Subscribable } from '../bridge/observed.js';
import type { SourceFunction } from '../bridge/pinged.js';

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
