import { applyAll } from '../stream/apply.js';
import { resolve } from '../stream/resolve.js';
import type { Source } from '../stream/source.js';
import { type Chain, type Operator, type Output, type Piped, publish, type Stream } from '../stream/stream.js';

/**
 * Passes a source through operators: those of `Ops`, those of ix, or any `async function*` of your own. Nothing is
 * read until the result is.
 *
 * @example
 * const odd = Rx.run(
 *   [1, 2, 3],
 *   Rx.Ops.filter(n => n % 2 === 1),
 *   Rx.Ops.transform(n => n * 10),
 * );
 * await Rx.toArray(odd); // => [10, 30]
 */
// prettier-ignore
export function run<
  T,
  R1 extends Output = never, R2 extends Output = never, R3 extends Output = never, R4 extends Output = never,
  R5 extends Output = never, R6 extends Output = never, R7 extends Output = never, R8 extends Output = never,
  R9 extends Output = never, R10 extends Output = never, R11 extends Output = never, R12 extends Output = never,
  R13 extends Output = never, R14 extends Output = never, R15 extends Output = never, R16 extends Output = never,
  R17 extends Output = never, R18 extends Output = never, R19 extends Output = never, R20 extends Output = never,
>(
  source: Source<T>,
  ...operators: Chain<T, R1, R2, R3, R4, R5, R6, R7, R8, R9, R10, R11, R12, R13, R14, R15, R16, R17, R18, R19, R20>
): Piped<T, [R1, R2, R3, R4, R5, R6, R7, R8, R9, R10, R11, R12, R13, R14, R15, R16, R17, R18, R19, R20]>;
/** Passes a source through any number of operators that keep its type. */
export function run<T>(source: Source<T>, ...operators: Operator<T, T>[]): Stream<T>;
export function run(source: Source<unknown>, ...operators: unknown[]): unknown {
  return applyAll('run', resolve('run', source), operators, publish);
}
