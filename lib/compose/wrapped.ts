import type { CombineLatestOptions, LatestValues } from '../operators/combine/combine-latest.js';
import type { SourceList, SourceRecord } from '../operators/combine/inputs.js';
import type { Comparison } from '../operators/combine/merge-sorted.js';
import type { ValueOf, ValuesOf } from '../stream/source.js';
import type { Stream } from '../stream/stream.js';
import type { Named, NameOptions } from './currying.js';
import type { Methods } from './methods.js';

/** A stream with a method for each operator and each sink. */
export interface Wrapped<T> extends Stream<T>, Methods<T> {
  /** The values of this source and of the others, as they arrive. */
  merge<Others extends SourceList>(others: Others): Wrapped<T | ValueOf<Others[number]>>;
  /** The values of this source, and then of each of the others. */
  concat<Others extends SourceList>(others: Others): Wrapped<T | ValueOf<Others[number]>>;
  /** Arrays of one value from this source and one from each of the others. */
  syncToArray<const Others extends SourceList>(others: Others): Wrapped<[T, ...ValuesOf<Others>]>;
  /** Objects of one value from this source, under `name`, and one from each of the others. */
  syncToObject<Others extends SourceRecord, Name extends string = 'source'>(
    others: Others,
    options?: NameOptions<Name>,
  ): Wrapped<ValuesOf<Named<Name, T, Others>>>;
  /** Arrays of the latest value of this source and of each of the others. */
  combineLatestToArray<const Others extends SourceList, Partial extends boolean = false>(
    others: Others,
    options?: CombineLatestOptions<Partial>,
  ): Wrapped<LatestValues<[Stream<T>, ...Others], Partial>>;
  /** Objects of the latest value of this source, under `name`, and of each of the others. */
  combineLatestToObject<Others extends SourceRecord, Name extends string = 'source', Partial extends boolean = false>(
    others: Others,
    options?: CombineLatestOptions<Partial> & NameOptions<Name>,
  ): Wrapped<LatestValues<Named<Name, T, Others>, Partial>>;
  /** One sorted stream from this sorted source and the others. */
  mergeSorted<Others extends SourceList>(
    others: Others,
    compare: Comparison<T | ValueOf<Others[number]>>,
  ): Wrapped<T | ValueOf<Others[number]>>;
}
