import { isFunction, refuse } from '../base/checks.js';
import { RECIPE, view } from '../engine/recipe.js';
import { expectOpen } from '../from/pushed.js';
import type { Settable } from '../operators/shape/tap-stream.js';
import { applyAll } from '../stream/apply.js';
import { resolve } from '../stream/resolve.js';
import { type Chain, type Operator, type Output, type Piped, publish, Stream } from '../stream/stream.js';

/**
 * Like `run`, but the result also has a `set`, which passes values to the source's `set`.
 *
 * @example
 * const lengths = Rx.writable(Rx.manual<string>(), Rx.Ops.transform(word => word.length));
 * const next = Rx.takeNextValue(lengths);
 * lengths.set('four');
 * await next; // => 4
 */
// prettier-ignore
export function writable<
  T,
  In,
  R1 extends Output = never, R2 extends Output = never, R3 extends Output = never, R4 extends Output = never,
  R5 extends Output = never, R6 extends Output = never, R7 extends Output = never, R8 extends Output = never,
  R9 extends Output = never, R10 extends Output = never, R11 extends Output = never, R12 extends Output = never,
  R13 extends Output = never, R14 extends Output = never, R15 extends Output = never, R16 extends Output = never,
  R17 extends Output = never, R18 extends Output = never, R19 extends Output = never, R20 extends Output = never,
>(
  source: Stream<T> & Settable<In>,
  ...operators: Chain<T, R1, R2, R3, R4, R5, R6, R7, R8, R9, R10, R11, R12, R13, R14, R15, R16, R17, R18, R19, R20>
): Piped<T, [R1, R2, R3, R4, R5, R6, R7, R8, R9, R10, R11, R12, R13, R14, R15, R16, R17, R18, R19, R20]> & Settable<In>;
/** Like `run` with a `set`, for any number of operators that keep the type. */
export function writable<T, In>(
  source: Stream<T> & Settable<In>,
  ...operators: Operator<T, T>[]
): Stream<T> & Settable<In>;
export function writable(source: Stream<unknown> & Settable<unknown>, ...operators: unknown[]): unknown {
  if (!(source instanceof Stream && isFunction(source.set))) refuse('writable', 'source', 'a stream with set', source);
  const result = applyAll('writable', resolve('writable', source), operators, publish);
  if (!(result instanceof Stream)) refuse('writable', "the last operator's result", 'one stream', result);
  const recipe = view(resolve('writable', result), { drains: true });
  const set = (value: unknown): void => {
    expectOpen('set', recipe);
    source.set(value);
  };
  // Copying `result` carries over a `last` from the final operator.
  return Object.assign(new Stream(recipe), result, { [RECIPE]: recipe, set });
}
