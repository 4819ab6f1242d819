import { expectFunction, expectOptions, expectQuantity, expectRecord, oneOf, refuse } from '../../base/checks.js';
import { after, type MaybePromise } from '../../base/promises.js';
import { StreamHub } from '../../engine/shared.js';
import { withStep } from '../../kit/steps.js';
import { resolve } from '../../stream/resolve.js';
import type { Source } from '../../stream/source.js';
import { Stream } from '../../stream/stream.js';
import type { Predicate } from '../filter/filter.js';
import { branch, type BranchOptions } from './branch.js';

/** Options of `switcher`. */
export interface SwitcherOptions extends BranchOptions {
  /** Whether a value goes to the `'first'` case that it matches, which is the default, or to `'all'`. */
  match?: 'first' | 'all' | undefined;
}

/** The values that `Case` lets through: those of its type if it is a type guard, and otherwise any `T`. */
// A guard's parameter must cover its result, and only `any` does so for every guard.
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Matched<T, Case> = Case extends (value: any) => value is infer Guarded ? Narrowed<T, Guarded> : T;

/** For each pair of members of the two unions, the narrower one. */
type Overlap<T, Guarded> = T extends Guarded ? T : Guarded extends T ? Guarded : never;

/** What the compiler makes of a `T` that a guard for `Guarded` has passed. */
type Narrowed<T, Guarded> = [Overlap<T, Guarded>] extends [never] ? T & Guarded : Overlap<T, Guarded>;

interface Routed<T> {
  value: T;
  /** The indexes of the cases that the value goes to. */
  matches: number[];
}

/**
 * A branch for each case, with the values that match it. A value that matches no case is dropped. Branches behave as
 * those of `split` do. A case that is a type guard narrows its branch.
 *
 * @example
 * const { even, other } = Rx.switcher([1, 2, 3], { even: n => n % 2 === 0, other: () => true });
 * await Promise.all([Rx.toArray(even), Rx.toArray(other)]); // => [[2], [1, 3]]
 */
export function switcher<T, Cases extends Record<string, Predicate<T>>>(
  source: Source<T>,
  cases: Cases & Record<string, Predicate<T>>,
  options?: SwitcherOptions,
): { -readonly [Label in keyof Cases]: Stream<Matched<T, Cases[Label]>> };
/** A branch for each case, with the values that match it. */
export function switcher<T, Label extends string>(
  source: Source<T>,
  cases: Record<Label, Predicate<T>>,
  options?: SwitcherOptions,
): Record<Label, Stream<T>>;
export function switcher<T, Label extends string>(
  source: Source<T>,
  cases: Record<Label, Predicate<T>>,
  options: SwitcherOptions = {},
): Record<Label, Stream<T>> {
  expectRecord('switcher', 'cases', cases);
  const entries = Object.entries<Predicate<T>>(cases);
  if (!entries.length) refuse('switcher', 'cases', 'an object with at least one predicate', cases, RangeError);
  for (const [label, predicate] of entries) expectFunction('switcher', `cases.${label}`, predicate);
  expectOptions('switcher', options, { match: oneOf('first', 'all'), buffer: expectQuantity });
  const mostMatches = options.match === 'all' ? Infinity : 1;

  const route = (routed: Routed<T>, index: number): MaybePromise<Routed<T>> => {
    if (index === entries.length || routed.matches.length === mostMatches) return routed;
    return after(entries[index][1](routed.value), holds => {
      if (holds) routed.matches.push(index);
      return route(routed, index + 1);
    }) as MaybePromise<Routed<T>>;
  };
  const input = withStep<T, Routed<T>>(resolve('switcher', source), () => value => route({ value, matches: [] }, 0));
  const hub = new StreamHub(input);
  const branches = entries.map(([label], index) => {
    const matching = branch(`switcher.${label}`, hub, input, options, ({ matches }) => matches.includes(index));
    const values = withStep<Routed<T>, T>(matching, () => routed => routed.value);
    return [label, new Stream({ ...values, drains: true, onDispose: matching.onDispose })];
  });
  return Object.fromEntries(branches);
}
