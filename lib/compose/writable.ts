import { applyAll } from '../core/apply.js';
import { isFunction, refuse } from '../core/checks.js';
import type { Chain, Operator, Output, Piped } from '../core/operator.js';
import { view } from '../core/recipe.js';
import { RECIPE } from '../core/resolve.js';
import { Stream } from '../core/stream.js';
import { expectOpen } from '../from/pushed.js';

/** Something that values can be put into. */
export interface Settable<T> {
  /** Emits a value to all who are reading now. Throws after `dispose`. */
  set(value: T): void;
}

/**
 * `run`, with a `set` that feeds the source.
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
  R1 extends Output, R2 extends Output = R1, R3 extends Output = R2, R4 extends Output = R3, R5 extends Output = R4,
  R6 extends Output = R5, R7 extends Output = R6, R8 extends Output = R7, R9 extends Output = R8, R10 extends Output = R9,
  R11 extends Output = R10, R12 extends Output = R11, R13 extends Output = R12, R14 extends Output = R13, R15 extends Output = R14,
  R16 extends Output = R15, R17 extends Output = R16, R18 extends Output = R17, R19 extends Output = R18, R20 extends Output = R19,
>(
  source: Stream<T> & Settable<In>,
  ...operators: Chain<T, R1, R2, R3, R4, R5, R6, R7, R8, R9, R10, R11, R12, R13, R14, R15, R16, R17, R18, R19, R20>
): Piped<R20> & Settable<In>;
/** `run` with a `set`, for any number of operators that keep the type. */
export function writable<T, In>(
  source: Stream<T> & Settable<In>,
  ...operators: Operator<T, T>[]
): Stream<T> & Settable<In>;
export function writable(source: Stream<unknown> & Settable<unknown>, ...operators: unknown[]): unknown {
  if (!(source instanceof Stream && isFunction(source.set))) refuse('writable', 'source', 'a stream with set', source);
  const result = applyAll('writable', source[RECIPE], operators);
  if (!(result instanceof Stream)) refuse('writable', "the last operator's result", 'one stream', result);
  const recipe = view(result[RECIPE], { drains: true });
  const set = (value: unknown): void => {
    expectOpen('set', recipe);
    source.set(value);
  };
  // The first spread carries over a `last` from the final operator.
  return Object.assign(new Stream(recipe), { ...result }, { [RECIPE]: recipe, set });
}
