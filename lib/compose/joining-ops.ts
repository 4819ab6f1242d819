// The `Ops` that take several sources. Their arguments differ from the direct form's, so they are not generated.
import { combineChecks, type CombineLatestOptions, type LatestValues } from '../operators/combine/combine-latest.js';
import type { SourceList, SourceRecord } from '../operators/combine/inputs.js';
import type { Comparison } from '../operators/combine/merge-sorted.js';
import type { StreamOperator } from '../stream/pipe-types.js';
import type { Source, ValueOf, ValuesOf } from '../stream/source.js';
import type { Stream } from '../stream/stream.js';
import { builtIn, listWithSource, type Named, type NameOptions, recordWithSource } from './currying.js';
import * as direct from '../operators/index.js';

/** The values of this source and of the others, as they arrive. */
export function merge<Others extends SourceList>(
  others: Others,
  ...extra: []
): <T>(source: Source<T>) => Stream<T | ValueOf<Others[number]>> {
  return builtIn(source => direct.merge(listWithSource('merge', source, others), ...extra) as never);
}

/** The values of this source, and then of each of the others. */
export function concat<Others extends SourceList>(
  others: Others,
): <T>(source: Source<T>) => Stream<T | ValueOf<Others[number]>> {
  return builtIn(source => direct.concat(listWithSource('concat', source, others)) as never);
}

/** Arrays of one value from this source and one from each of the others. */
export function syncToArray<const Others extends SourceList>(
  others: Others,
): <T>(source: Source<T>) => Stream<[T, ...ValuesOf<Others>]> {
  return builtIn(source => direct.syncToArray(listWithSource('syncToArray', source, others)) as never);
}

/** Objects of one value from this source, under `name`, and one from each of the others. */
export function syncToObject<Others extends SourceRecord, Name extends string = 'source'>(
  others: Others,
  options: NameOptions<Name> = {},
): <T>(source: Source<T>) => Stream<ValuesOf<Named<Name, T, Others>>> {
  return builtIn(source => direct.syncToObject(recordWithSource('syncToObject', source, others, options, {})) as never);
}

/** Arrays of the latest value of this source and of each of the others. */
export function combineLatestToArray<const Others extends SourceList, Partial extends boolean = false>(
  others: Others,
  options?: CombineLatestOptions<Partial>,
): <T>(source: Source<T>) => Stream<LatestValues<[Stream<T>, ...Others], Partial>> {
  return builtIn(
    source => direct.combineLatestToArray(listWithSource('combineLatestToArray', source, others), options) as never,
  );
}

/** Objects of the latest value of this source, under `name`, and of each of the others. */
export function combineLatestToObject<
  Others extends SourceRecord,
  Name extends string = 'source',
  Partial extends boolean = false,
>(
  others: Others,
  options: CombineLatestOptions<Partial> & NameOptions<Name> = {},
): <T>(source: Source<T>) => Stream<LatestValues<Named<Name, T, Others>, Partial>> {
  return builtIn(
    source =>
      direct.combineLatestToObject(recordWithSource('combineLatestToObject', source, others, options, combineChecks), {
        partial: options.partial,
        onSourceDone: options.onSourceDone,
      }) as never,
  );
}

/** One sorted stream from this sorted source and the others. */
export function mergeSorted<Others extends SourceList, T = ValueOf<Others[number]>>(
  others: Others,
  compare: Comparison<T | ValueOf<Others[number]>>,
): StreamOperator<T, T | ValueOf<Others[number]>> {
  return builtIn(
    source => direct.mergeSorted(listWithSource('mergeSorted', source, others), compare as never) as never,
  );
}
