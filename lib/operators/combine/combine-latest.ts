import { expectBoolean, expectOptions, oneOf } from '../../base/checks.js';
import type { Recipe } from '../../engine/recipe.js';
import { Arrivals } from '../../kit/arrivals.js';
import { generate, type Values } from '../../kit/generate.js';
import { currentOf, withLast } from '../../kit/last.js';
import type { Scope } from '../../kit/scope.js';
import { NOTHING } from '../../kit/steps.js';
import type { ValueOf, ValuesOf } from '../../stream/source.js';
import { Stream, type StreamWithLast } from '../../stream/stream.js';
import { Formula, formulas } from './formula.js';
import {
  type AllHaveLast,
  type LastOfAll,
  resolveList,
  resolveRecord,
  type SourceList,
  type SourceRecord,
} from './inputs.js';

/** Options of `combineLatestToArray` and `combineLatestToObject`. */
export interface CombineLatestOptions<Partial extends boolean = boolean> {
  /** Emits before every source has a value, with `undefined` for the others. Default: `false`. */
  partial?: Partial | undefined;
  /** `'allow'`, the default, goes on until all sources have ended; `'break'` ends with the first. */
  onSourceDone?: 'allow' | 'break' | undefined;
}

/** The latest values of `Sources`, which with `partial` can be `undefined`. */
export type LatestValues<Sources, Partial> = true extends Partial
  ? { -readonly [Key in keyof Sources]: ValueOf<Sources[Key]> | undefined }
  : ValuesOf<Sources>;

/** The stream of the latest values of `Sources`. It has `last()` if every source does. */
export type Combined<Sources, Partial extends boolean> =
  AllHaveLast<Sources> extends true
    ? StreamWithLast<LatestValues<Sources, Partial>, LastOfAll<Sources, LatestValues<Sources, Partial>>>
    : Stream<LatestValues<Sources, Partial>>;

/**
 * Emits a new array of each source's latest value whenever a source emits, once they all have a value. A source with
 * `last()` starts with that value.
 *
 * @example
 * const [x, y] = [Rx.From.number(0), Rx.From.number(0)];
 * const next = Rx.takeNextValue(Rx.combineLatestToArray([x, y]));
 * y.set(5);
 * await next; // => [0, 5]
 */
export function combineLatestToArray<const Sources extends SourceList, Partial extends boolean = false>(
  sources: Sources,
  options: CombineLatestOptions<Partial> = {},
): Combined<Sources, Partial> {
  const name = 'combineLatestToArray';
  return combineLatest(name, resolveList(name, sources), values => values, options) as Combined<Sources, Partial>;
}

/**
 * Emits a new object of each source's latest value whenever a source emits, once they all have a value. A source with
 * `last()` starts with that value.
 *
 * @example
 * const point = Rx.combineLatestToObject({ x: Rx.From.number(1), y: Rx.From.number(2) });
 * point.last(); // => { x: 1, y: 2 }
 */
export function combineLatestToObject<Sources extends SourceRecord, Partial extends boolean = false>(
  sources: Sources,
  options: CombineLatestOptions<Partial> = {},
): Combined<Sources, Partial> {
  const name = 'combineLatestToObject';
  return combineLatest(name, ...resolveRecord(name, sources), options) as Combined<Sources, Partial>;
}

export const combineChecks = { partial: expectBoolean, onSourceDone: /* @__PURE__ */ oneOf('allow', 'break') };

function combineLatest(
  name: string,
  inputs: Recipe[],
  shape: (values: unknown[]) => object,
  options: CombineLatestOptions,
): Stream<object> {
  expectOptions(name, options, combineChecks);
  const { partial, onSourceDone } = options;
  const snapshot = (values: unknown[]): object =>
    shape(partial ? values.map(value => (value === NOTHING ? undefined : value)) : values.slice());

  async function* combine(scope: Scope): Values<object> {
    const values = inputs.map(currentOf);
    let missing = values.filter(value => value === NOTHING).length;
    const arrivals: Arrivals<unknown, object> = new Arrivals(scope, inputs, {
      afterSet: true,
      onValue(value, { index }) {
        if (missing && values[index] === NOTHING) missing--;
        values[index] = value;
        return partial || !missing ? snapshot(values) : NOTHING;
      },
      onEnd({ index }) {
        // If a source ends without ever having a value, nothing could be emitted except with `partial`.
        if (onSourceDone === 'break' || (values[index] === NOTHING && !partial)) arrivals.finish();
        return NOTHING;
      },
    });
    yield inputs.length ? scope.all(arrivals) : snapshot(values);
  }

  const recipe = generate(name, combine, inputs);
  const formula = new Formula(inputs, shape, { partial, onSourceDone });
  formulas.set(recipe, formula);
  if (!inputs.every(input => input.current)) return new Stream(recipe);
  return withLast(recipe, () => {
    const results = inputs.map(input => ({ value: currentOf(input) }));
    return formula.accepts(results) ? (formula.current(results).value as object) : NOTHING;
  });
}
