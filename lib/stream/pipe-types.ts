import type { Source, ValueOf } from './source.js';
import type { Stream } from './stream.js';

/** Any function from an async iterable to an async iterable, such as an `async function*`. */
export type Operator<In, Out> = (source: Stream<In>) => AsyncIterable<Out>;

/** An operator made by `Ops`. It can also be called with a source of any kind. */
export type StreamOperator<In, Out> = (source: Source<In>) => Stream<Out>;

declare const KEPT: unique symbol;

/** Marks an `Ops` result that `run` hands on as it is: a stream with `last()`, or a set of branches. */
export type Kept<Result> = Result & { readonly [KEPT]: Result };

/** What a pipeline over `T` is, going by the last of its operators' results. Unused places are `never`. */
export type Piped<T, Results> = Results extends [...infer Earlier, infer Last]
  ? [Last] extends [never]
    ? Piped<T, Earlier>
    : Last extends { readonly [KEPT]: infer Whole }
      ? Whole
      : Stream<ValueOf<Last>>
  : Stream<T>;

type Next<Previous, Result> = (source: Stream<ValueOf<Previous>>) => Result;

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

/** The same for a side pipeline: six operators are typed in turn, and any more must accept what they are given. */
// prettier-ignore
export type ShortChain<T, R1, R2, R3, R4, R5, R6> = [
  (source: Stream<T>) => R1,
  Next<R1, R2>?, Next<R2, R3>?, Next<R3, R4>?, Next<R4, R5>?, Next<R5, R6>?, ...Operator<never, unknown>[],
];

/** What an operator may return: a stream's worth of values or, from `Ops`, branches. */
export type Output = AsyncIterable<unknown> | Kept<unknown>;
