import { applyAll } from '../core/apply.js';
import type { Chain, Operator, Output, Piped } from '../core/operator.js';
import { resolve } from '../core/resolve.js';
import type { Source } from '../core/source.js';
import type { Stream } from '../core/stream.js';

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
  R1 extends Output, R2 extends Output = R1, R3 extends Output = R2, R4 extends Output = R3, R5 extends Output = R4,
  R6 extends Output = R5, R7 extends Output = R6, R8 extends Output = R7, R9 extends Output = R8, R10 extends Output = R9,
  R11 extends Output = R10, R12 extends Output = R11, R13 extends Output = R12, R14 extends Output = R13, R15 extends Output = R14,
  R16 extends Output = R15, R17 extends Output = R16, R18 extends Output = R17, R19 extends Output = R18, R20 extends Output = R19,
>(
  source: Source<T>,
  ...operators: Chain<T, R1, R2, R3, R4, R5, R6, R7, R8, R9, R10, R11, R12, R13, R14, R15, R16, R17, R18, R19, R20>
): Piped<R20>;
/** Passes a source through any number of operators that keep its type. */
export function run<T>(source: Source<T>, ...operators: Operator<T, T>[]): Stream<T>;
export function run(source: Source<unknown>, ...operators: unknown[]): unknown {
  return applyAll('run', resolve('run', source), operators);
}
