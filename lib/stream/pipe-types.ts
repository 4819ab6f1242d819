import type { Source } from './source.js';
import type { Next, Operator, Stream } from './stream.js';

/** An operator made by `Ops`. It can also be called with a source of any kind. */
export type StreamOperator<In, Out> = (source: Source<In>) => Stream<Out>;

/** The operators of a side pipeline: six operators are typed in turn, and any more must accept what they are given. */
// prettier-ignore
export type ShortChain<T, R1, R2, R3, R4, R5, R6> = [
  (source: Stream<T>) => R1,
  Next<R1, R2>?, Next<R2, R3>?, Next<R3, R4>?, Next<R4, R5>?, Next<R5, R6>?, ...Operator<never, unknown>[],
];
