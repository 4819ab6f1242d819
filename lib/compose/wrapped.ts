import type { SinkOptions } from '../bridge/consume.js';
import type { Interval } from '../core/interval.js';
import type { Operator } from '../core/operator.js';
import type { MaybePromise } from '../core/promises.js';
import type { Source, ValueOf, ValuesOf } from '../core/source.js';
import type { Stream, StreamWithLast } from '../core/stream.js';
import type * as Types from '../operators/types.js';
import type { CollectOptions, ToArrayOptions } from '../sinks/to-array.js';
import type { Named, NameOptions } from './currying.js';

/** A stream with a method for each operator and each sink. */
export interface Wrapped<T> extends Stream<T> {
  /** Replaces each value with `fn(value)`. */
  transform<R>(fn: (value: T) => R): Wrapped<Awaited<R>>;
  /** Calls `fn` with each value, and passes the value on. */
  tap(fn: (value: T) => unknown): Wrapped<T>;
  /** Pairs each value with `fn(value)`. */
  annotate<R>(fn: (value: T) => R): Wrapped<Types.Annotated<T, Awaited<R>>>;
  /** Pairs each value with the latest output of `op`. */
  annotateWithOp<R>(op: Operator<T, R>): Wrapped<Types.Annotated<T, R | undefined>>;
  /** Gathers values into arrays, by count or by time. */
  chunk(options: Types.ChunkOptions): Wrapped<T[]>;
  /** One field of each value. */
  field<Key extends Types.FieldName<T>, Fallback = never>(
    name: Key,
    options?: Types.FieldOptions<Key, Fallback>,
  ): Wrapped<Types.FieldOf<T, Key> | Fallback>;
  /** Copies own fields and inherited getters into a plain object. */
  cloneFromFields(): Wrapped<Types.Fields<T>>;
  /** The running result of `fn(previous, value)`. */
  scan<R>(fn: (previous: R, value: T) => MaybePromise<R>, initial: R): Wrapped<R>;
  /** Replaces each array, iterable or stream with its values. */
  flatten(): Wrapped<Types.Flat<T>>;
  /** The latest `size` values, for each value. */
  slidingWindow(size: number): Wrapped<T[]>;
  /** Adds `last()`. */
  withValue<Initial>(options: Types.WithValueOptions<Initial>): Wrapped<T> & StreamWithLast<T, T | Initial>;
  /** Keeps the values for which the type guard holds, and narrows their type. */
  filter<Narrow extends T>(predicate: (value: T) => value is Narrow): Wrapped<Narrow>;
  /** Keeps the values for which `predicate` holds. */
  filter(predicate: Types.Predicate<T>): Wrapped<T>;
  /** Leaves out the values for which the type guard holds, and narrows the rest. */
  drop<Narrow extends T>(predicate: (value: T) => value is Narrow): Wrapped<Exclude<T, Narrow>>;
  /** Leaves out the values for which `predicate` holds. */
  drop(predicate: Types.Predicate<T>): Wrapped<T>;
  /** The first `quantity` values. */
  take(quantity: number): Wrapped<T>;
  /** Values for as long as the type guard holds, with their type narrowed. */
  takeWhile<Narrow extends T>(predicate: (value: T) => value is Narrow): Wrapped<Narrow>;
  /** Values for as long as `predicate` holds. */
  takeWhile(predicate: Types.Predicate<T>): Wrapped<T>;
  /** Values until `stop` aborts, resolves or emits. */
  takeUntil(stop: AbortSignal | Source<unknown>): Wrapped<T>;
  /** Leaves out the first `quantity` values. */
  skip(quantity: number): Wrapped<T>;
  /** Leaves out a value that equals the one last emitted. */
  distinctUntilChanged(equal?: Types.Equality<T>): Wrapped<T>;
  /** The running sum. */
  sum<Annotate extends boolean = false>(
    options?: Types.FigureOptions<Annotate>,
  ): Wrapped<Types.Figure<T, 'sum', Annotate>>;
  /** The running mean. */
  average<Annotate extends boolean = false>(
    options?: Types.FigureOptions<Annotate>,
  ): Wrapped<Types.Figure<T, 'average', Annotate>>;
  /** The lowest number so far, when it changes. */
  min<Annotate extends boolean = false>(
    options?: Types.FigureOptions<Annotate>,
  ): Wrapped<Types.Figure<T, 'min', Annotate>>;
  /** The highest number so far, when it changes. */
  max<Annotate extends boolean = false>(
    options?: Types.FigureOptions<Annotate>,
  ): Wrapped<Types.Figure<T, 'max', Annotate>>;
  /** How many values there have been. */
  tally<Annotate extends boolean = false>(
    options?: Types.TallyOptions<Annotate>,
  ): Wrapped<Types.Figure<T, 'tally', Annotate>>;
  /** The position of each value, from 0. */
  count(): Wrapped<number>;
  /** The first value, and then each new best. */
  rank(ranker: Types.Ranker<T>, options?: Types.RankOptions): Wrapped<T>;
  /** The first value, and then `fn(previousResult, value)`. Answers pings. */
  computeWithPrevious(fn: Types.Computation<T>): Wrapped<T>;
  /** Moves part of the way towards the latest value, on each value or ping. */
  interpolate(this: Stream<number>, options?: Types.InterpolateStreamOptions): Wrapped<number>;
  /** The latest value, once the source has been quiet for a while. */
  debounce(options?: Types.DebounceOptions): Wrapped<T>;
  /** At most one value in each period, and always the latest. */
  throttle(options: Types.ThrottleOptions): Wrapped<T>;
  /** The milliseconds since the previous value. */
  elapsed(): Wrapped<number>;
  /** Slows the source to at most `quantity` values in any span of `elapsed`. */
  rateLimit(options: Types.RateLimitOptions): Wrapped<T>;
  /** Fails with a `TimeoutError` on a silence of `interval`. */
  timeout(interval: Interval): Wrapped<T>;
  /** Pings upstream on each silence of `interval`. */
  timeoutPing(interval: Types.TimeoutPingOptions): Wrapped<T>;
  /** Emits a stand-in on a silence. */
  timeoutValue<R>(options: Types.TimeoutValueOptions<R>): Wrapped<T | R>;
  /** Passes values on, and reports count, rate and time. */
  progress(report: (progress: Types.Progress) => unknown, options?: Types.ProgressOptions): Wrapped<T>;
  /** The values of this source and of the others, as they arrive. */
  merge<Others extends Types.SourceList>(others: Others): Wrapped<T | ValueOf<Others[number]>>;
  /** The values of this source, and then of each of the others. */
  concat<Others extends Types.SourceList>(others: Others): Wrapped<T | ValueOf<Others[number]>>;
  /** Arrays of one value from this source and one from each of the others. */
  syncToArray<const Others extends Types.SourceList>(others: Others): Wrapped<[T, ...ValuesOf<Others>]>;
  /** Objects of one value from this source, under `name`, and one from each of the others. */
  syncToObject<Others extends Types.SourceRecord, Name extends string = 'source'>(
    others: Others,
    options?: NameOptions<Name>,
  ): Wrapped<ValuesOf<Named<Name, T, Others>>>;
  /** Arrays of the latest value of this source and of each of the others. */
  combineLatestToArray<const Others extends Types.SourceList, Partial extends boolean = false>(
    others: Others,
    options?: Types.CombineLatestOptions<Partial>,
  ): Wrapped<Types.LatestValues<[Stream<T>, ...Others], Partial>>;
  /** Objects of the latest value of this source, under `name`, and of each of the others. */
  combineLatestToObject<
    Others extends Types.SourceRecord,
    Name extends string = 'source',
    Partial extends boolean = false,
  >(
    others: Others,
    options?: Types.CombineLatestOptions<Partial> & NameOptions<Name>,
  ): Wrapped<Types.LatestValues<Named<Name, T, Others>, Partial>>;
  /** Pings `target` on each value, and emits what `target` does. */
  valueToPing<R>(target: Source<R>): Wrapped<R>;
  /** Like `transform`, with several calls running at once. */
  transformConcurrent<R>(fn: Types.Task<T, R>, options: Types.ConcurrentOptions): Wrapped<Awaited<R>>;
  /** Emits the values of the source that `fn` returns for each value. */
  flatMap<R extends Source<unknown>>(
    fn: Types.Task<T, R>,
    options?: Types.FlatMapOptions,
  ): Wrapped<Types.InnerValue<R>>;
  /** Like `flatMap`, but a new value closes the previous source. */
  switchMap<R extends Source<unknown>>(fn: Types.Task<T, R>): Wrapped<Types.InnerValue<R>>;
  /** Reads up to `quantity` values ahead. */
  prefetch(quantity: number): Wrapped<T>;
  /** One run for all who are reading at the time. */
  share(options?: Types.ShareOptions): Wrapped<T>;
  /** Branches that each get every value. */
  split(options?: Types.SplitOptions): Wrapped<T>[];
  /** A branch for each label. */
  splitLabelled<Label extends string>(
    labels: readonly Label[],
    options?: Types.BranchOptions,
  ): Record<Label, Wrapped<T>>;
  /** A branch for each case, with the values that match it. */
  switcher<Label extends string>(
    cases: Record<Label, Types.Predicate<T>>,
    options?: Types.SwitcherOptions,
  ): Record<Label, Wrapped<T>>;
  /** On an error, goes on with the source that `fn` returns. */
  catchError<R extends Source<unknown>>(fn: (error: unknown) => R): Wrapped<T | Types.InnerValue<R>>;

  /** Collects the values. */
  toArray<Fill = undefined, Policy extends 'partial' | 'throw' | 'fill' = 'partial'>(
    options?: ToArrayOptions<Fill, Policy>,
  ): Promise<(T | (Policy extends 'fill' ? Fill : never))[]>;
  /** Collects the values, and rejects if there are too few. */
  toArrayOrThrow(options?: CollectOptions): Promise<T[]>;
  /** Calls `fn` with each value, and resolves at the end. */
  forEach(fn: (value: T) => unknown, options?: SinkOptions): Promise<void>;
  /** Folds all the values into one. */
  reduce<R>(fn: (previous: R, value: T) => MaybePromise<R>, initial: R, options?: SinkOptions): Promise<R>;
  /** The next value. */
  takeNextValue(maximumWait?: Interval): Promise<T>;
  /** One run as an async generator. */
  toGenerator(): AsyncGenerator<T, undefined, undefined>;
}
