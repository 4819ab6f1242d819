import type { Interval } from '../core/interval.js';
import type { Kept, Operator, StreamOperator } from '../core/operator.js';
import type { MaybePromise } from '../core/promises.js';
import type { Source, ValueOf, ValuesOf } from '../core/source.js';
import type { Stream, StreamWithLast } from '../core/stream.js';
import { combineChecks } from '../operators/combine/combine-latest.js';
import * as direct from '../operators/index.js';
import type * as Types from '../operators/types.js';
import { curried, joining, kept, type Named, type NameOptions, naming, type Unchanged } from './currying.js';

/** Replaces each value with `fn(value)`. */
export function transform<T, R>(fn: (value: T) => R): StreamOperator<T, Awaited<R>> {
  return curried(source => direct.transform(source, fn));
}

/** Calls `fn` with each value, and passes the value on. */
export function tap<T>(fn: (value: T) => unknown): StreamOperator<T, T> {
  return curried(source => direct.tap(source, fn));
}

/** Pairs each value with `fn(value)`. */
export function annotate<T, R>(fn: (value: T) => R): StreamOperator<T, Types.Annotated<T, Awaited<R>>> {
  return curried(source => direct.annotate(source, fn));
}

/** Pairs each value with the latest output of `op`. */
export function annotateWithOp<T, R>(op: Operator<T, R>): StreamOperator<T, Types.Annotated<T, R | undefined>> {
  return curried(source => direct.annotateWithOp(source, op));
}

/** Gathers values into arrays, by count or by time. */
export function chunk(options: Types.ChunkOptions): <T>(source: Source<T>) => Stream<T[]> {
  return curried(source => direct.chunk(source, options));
}

/** One field of each value. */
export function field<T, Key extends Types.FieldName<T>, Fallback = never>(
  name: Key,
  options?: Types.FieldOptions<Key, Fallback>,
): StreamOperator<T, Types.FieldOf<T, Key> | Fallback> {
  return curried(source => direct.field(source, name, options));
}

/** Copies own fields and inherited getters into a plain object. */
export function cloneFromFields(): <T>(source: Source<T>) => Stream<Types.Fields<T>> {
  return curried(source => direct.cloneFromFields(source));
}

/** The running result of `fn(previous, value)`. */
export function scan<T, R>(fn: (previous: R, value: T) => MaybePromise<R>, initial: R): StreamOperator<T, R> {
  return curried(source => direct.scan(source, fn, initial));
}

/** Replaces each array, iterable or stream with its values. */
export function flatten(): <T>(source: Source<T>) => Stream<Types.Flat<T>> {
  return curried(source => direct.flatten(source));
}

/** The latest `size` values, for each value. */
export function slidingWindow(size: number): <T>(source: Source<T>) => Stream<T[]> {
  return curried(source => direct.slidingWindow(source, size));
}

/** Adds `last()`. */
export function withValue<Initial>(
  options: Types.WithValueOptions<Initial>,
): <T>(source: Source<T>) => Kept<StreamWithLast<T, T | Initial>> {
  return curried(source => kept(direct.withValue(source, options)));
}

/** Keeps the values for which the type guard holds, and narrows their type. */
export function filter<T, Narrow extends T>(predicate: (value: T) => value is Narrow): StreamOperator<T, Narrow>;
/** Keeps the values for which `predicate` holds. */
export function filter<T>(predicate: Types.Predicate<T>): StreamOperator<T, T>;
export function filter<T>(predicate: Types.Predicate<T>): StreamOperator<T, T> {
  return curried(source => direct.filter(source, predicate));
}

/** Leaves out the values for which the type guard holds, and narrows the rest. */
export function drop<T, Narrow extends T>(
  predicate: (value: T) => value is Narrow,
): StreamOperator<T, Exclude<T, Narrow>>;
/** Leaves out the values for which `predicate` holds. */
export function drop<T>(predicate: Types.Predicate<T>): StreamOperator<T, T>;
export function drop<T>(predicate: Types.Predicate<T>): StreamOperator<T, T> {
  return curried(source => direct.drop(source, predicate));
}

/** The first `quantity` values. */
export function take(quantity: number): Unchanged {
  return curried(source => direct.take(source, quantity));
}

/** Values for as long as the type guard holds, with their type narrowed. */
export function takeWhile<T, Narrow extends T>(predicate: (value: T) => value is Narrow): StreamOperator<T, Narrow>;
/** Values for as long as `predicate` holds. */
export function takeWhile<T>(predicate: Types.Predicate<T>): StreamOperator<T, T>;
export function takeWhile<T>(predicate: Types.Predicate<T>): StreamOperator<T, T> {
  return curried(source => direct.takeWhile(source, predicate));
}

/** Values until `stop` aborts, resolves or emits. */
export function takeUntil(stop: AbortSignal | Source<unknown>): Unchanged {
  return curried(source => direct.takeUntil(source, stop));
}

/** Leaves out the first `quantity` values. */
export function skip(quantity: number): Unchanged {
  return curried(source => direct.skip(source, quantity));
}

/** Leaves out a value that equals the one last emitted. */
export function distinctUntilChanged<T>(equal?: Types.Equality<T>): StreamOperator<T, T> {
  return curried(source => direct.distinctUntilChanged(source, equal));
}

/** The running sum. */
export function sum<Annotate extends boolean = false>(
  options?: Types.FigureOptions<Annotate>,
): <T>(source: Source<T>) => Stream<Types.Figure<T, 'sum', Annotate>> {
  return curried(source => direct.sum(source, options));
}

/** The running mean. */
export function average<Annotate extends boolean = false>(
  options?: Types.FigureOptions<Annotate>,
): <T>(source: Source<T>) => Stream<Types.Figure<T, 'average', Annotate>> {
  return curried(source => direct.average(source, options));
}

/** The lowest number so far, when it changes. */
export function min<Annotate extends boolean = false>(
  options?: Types.FigureOptions<Annotate>,
): <T>(source: Source<T>) => Stream<Types.Figure<T, 'min', Annotate>> {
  return curried(source => direct.min(source, options));
}

/** The highest number so far, when it changes. */
export function max<Annotate extends boolean = false>(
  options?: Types.FigureOptions<Annotate>,
): <T>(source: Source<T>) => Stream<Types.Figure<T, 'max', Annotate>> {
  return curried(source => direct.max(source, options));
}

/** How many values there have been. */
export function tally<Annotate extends boolean = false>(
  options?: Types.TallyOptions<Annotate>,
): <T>(source: Source<T>) => Stream<Types.Figure<T, 'tally', Annotate>> {
  return curried(source => direct.tally(source, options));
}

/** The position of each value, from 0. */
export function count(): StreamOperator<unknown, number> {
  return curried(source => direct.count(source));
}

/** The first value, and then each new best. */
export function rank<T>(ranker: Types.Ranker<T>, options?: Types.RankOptions): StreamOperator<T, T> {
  return curried(source => direct.rank(source, ranker, options));
}

/** The first value, and then `fn(previousResult, value)`. Answers pings. */
export function computeWithPrevious<T>(fn: Types.Computation<T>): StreamOperator<T, T> {
  return curried(source => direct.computeWithPrevious(source, fn));
}

/** Moves part of the way towards the latest value, on each value or ping. */
export function interpolate(options?: Types.InterpolateStreamOptions): StreamOperator<number, number> {
  return curried(source => direct.interpolate(source, options));
}

/** The latest value, once the source has been quiet for a while. */
export function debounce(options?: Types.DebounceOptions): Unchanged {
  return curried(source => direct.debounce(source, options));
}

/** At most one value in each period, and always the latest. */
export function throttle(options: Types.ThrottleOptions): Unchanged {
  return curried(source => direct.throttle(source, options));
}

/** The milliseconds since the previous value. */
export function elapsed(): StreamOperator<unknown, number> {
  return curried(source => direct.elapsed(source));
}

/** Slows the source to at most `quantity` values in any span of `elapsed`. */
export function rateLimit(options: Types.RateLimitOptions): Unchanged {
  return curried(source => direct.rateLimit(source, options));
}

/** Fails with a `TimeoutError` on a silence of `interval`. */
export function timeout(interval: Interval): Unchanged {
  return curried(source => direct.timeout(source, interval));
}

/** Pings upstream on each silence of `interval`. */
export function timeoutPing(interval: Types.TimeoutPingOptions): Unchanged {
  return curried(source => direct.timeoutPing(source, interval));
}

/** Emits a stand-in on a silence. */
export function timeoutValue<R>(options: Types.TimeoutValueOptions<R>): <T>(source: Source<T>) => Stream<T | R> {
  return curried(source => direct.timeoutValue(source, options));
}

/** Passes values on, and reports count, rate and time. */
export function progress(report: (progress: Types.Progress) => unknown, options?: Types.ProgressOptions): Unchanged {
  return curried(source => direct.progress(source, report, options));
}

/** The values of this source and of the others, as they arrive. */
export function merge<Others extends Types.SourceList>(
  others: Others,
): <T>(source: Source<T>) => Stream<T | ValueOf<Others[number]>> {
  return curried(source => direct.merge(joining('merge', source, others)) as never);
}

/** The values of this source, and then of each of the others. */
export function concat<Others extends Types.SourceList>(
  others: Others,
): <T>(source: Source<T>) => Stream<T | ValueOf<Others[number]>> {
  return curried(source => direct.concat(joining('concat', source, others)) as never);
}

/** Arrays of one value from this source and one from each of the others. */
export function syncToArray<const Others extends Types.SourceList>(
  others: Others,
): <T>(source: Source<T>) => Stream<[T, ...ValuesOf<Others>]> {
  return curried(source => direct.syncToArray(joining('syncToArray', source, others)) as never);
}

/** Objects of one value from this source, under `name`, and one from each of the others. */
export function syncToObject<Others extends Types.SourceRecord, Name extends string = 'source'>(
  others: Others,
  options: NameOptions<Name> = {},
): <T>(source: Source<T>) => Stream<ValuesOf<Named<Name, T, Others>>> {
  return curried(source => direct.syncToObject(naming('syncToObject', source, others, options, {})) as never);
}

/** Arrays of the latest value of this source and of each of the others. */
export function combineLatestToArray<const Others extends Types.SourceList, Partial extends boolean = false>(
  others: Others,
  options?: Types.CombineLatestOptions<Partial>,
): <T>(source: Source<T>) => Stream<Types.LatestValues<[Stream<T>, ...Others], Partial>> {
  return curried(
    source => direct.combineLatestToArray(joining('combineLatestToArray', source, others), options) as never,
  );
}

/** Objects of the latest value of this source, under `name`, and of each of the others. */
export function combineLatestToObject<
  Others extends Types.SourceRecord,
  Name extends string = 'source',
  Partial extends boolean = false,
>(
  others: Others,
  options: Types.CombineLatestOptions<Partial> & NameOptions<Name> = {},
): <T>(source: Source<T>) => Stream<Types.LatestValues<Named<Name, T, Others>, Partial>> {
  return curried(
    source =>
      direct.combineLatestToObject(naming('combineLatestToObject', source, others, options, combineChecks), {
        partial: options.partial,
        onSourceDone: options.onSourceDone,
      }) as never,
  );
}

/** Pings `target` on each value, and emits what `target` does. */
export function valueToPing<R>(target: Source<R>): StreamOperator<unknown, R> {
  return curried(source => direct.valueToPing(source, target));
}

/** Like `transform`, with several calls running at once. */
export function transformConcurrent<T, R>(
  fn: Types.Task<T, R>,
  options: Types.ConcurrentOptions,
): StreamOperator<T, Awaited<R>> {
  return curried(source => direct.transformConcurrent(source, fn, options));
}

/** Emits the values of the source that `fn` returns for each value. */
export function flatMap<T, R extends Source<unknown>>(
  fn: Types.Task<T, R>,
  options?: Types.FlatMapOptions,
): StreamOperator<T, Types.InnerValue<R>> {
  return curried(source => direct.flatMap(source, fn, options));
}

/** Like `flatMap`, but a new value closes the previous source. */
export function switchMap<T, R extends Source<unknown>>(fn: Types.Task<T, R>): StreamOperator<T, Types.InnerValue<R>> {
  return curried(source => direct.switchMap(source, fn));
}

/** Reads up to `quantity` values ahead. */
export function prefetch(quantity: number): Unchanged {
  return curried(source => direct.prefetch(source, quantity));
}

/** One run for all who are reading at the time. */
export function share(options?: Types.ShareOptions): Unchanged {
  return curried(source => direct.share(source, options));
}

/** Branches that each get every value. It can only come last in `run`. */
export function split(options?: Types.SplitOptions): <T>(source: Source<T>) => Kept<Stream<T>[]> {
  return curried(source => kept(direct.split(source, options)));
}

/** A branch for each label. It can only come last in `run`. */
export function splitLabelled<Label extends string>(
  labels: readonly Label[],
  options?: Types.BranchOptions,
): <T>(source: Source<T>) => Kept<Record<Label, Stream<T>>> {
  return curried(source => kept(direct.splitLabelled(source, labels, options)));
}

/** A branch for each case, with the values that match it. It can only come last in `run`. */
export function switcher<T, Label extends string>(
  cases: Record<Label, Types.Predicate<T>>,
  options?: Types.SwitcherOptions,
): (source: Source<T>) => Kept<Record<Label, Stream<T>>> {
  return curried(source => kept(direct.switcher(source, cases, options)));
}

/** On an error, goes on with the source that `fn` returns. */
export function catchError<R extends Source<unknown>>(
  fn: (error: unknown) => R,
): <T>(source: Source<T>) => Stream<T | Types.InnerValue<R>> {
  return curried(source => direct.catchError(source, fn));
}
