import { expectFunction } from '../../base/checks.js';
import { after, type MaybePromise } from '../../base/promises.js';
import { labelled, step } from '../../kit/steps.js';
import type { Source } from '../../stream/source.js';
import type { Stream } from '../../stream/stream.js';

/** A value, and the annotation that was computed for it. */
export interface Annotated<T, Annotation> {
  value: T;
  annotation: Annotation;
}

/**
 * Pairs each value with `fn(value)`.
 *
 * @example
 * await Rx.toArray(Rx.annotate(['ab'], word => word.length)); // => [{ value: 'ab', annotation: 2 }]
 */
export function annotate<T, R>(source: Source<T>, fn: (value: T) => R): Stream<Annotated<T, Awaited<R>>> {
  expectFunction('annotate', 'fn', fn);
  const annotationOf = fn as (value: T) => MaybePromise<Awaited<R>>;
  const stream = step<T, Annotated<T, Awaited<R>>>(
    'annotate',
    source,
    () => value => after(annotationOf(value), annotation => ({ value, annotation })),
  );
  return labelled(fn, stream);
}
