import { type Feed, type Ping, pingAll, type Wake } from './feed.js';
import type { None } from './marks.js';
import type { Outcome } from './outcome.js';
import { allClosed, attempt, type Closing, type MaybePromise } from './promises.js';
import type { Reader } from './reader.js';

/** Maps one value to at most one. */
export type Step<In, Out> = (value: In) => MaybePromise<Out | None>;

/** The step that keeps a value if `test` gives `keeps`. It is common enough for the reader to run it with one call less. */
export interface Test<T> {
  readonly test: (value: T) => unknown;
  readonly keeps: boolean;
}

/** What a step may ask of the run that it is part of. */
export interface StepControl {
  /** Nothing more is read. The value that is passing through still goes on. */
  finish(): void;
  /** Aborts if the run stops. */
  readonly signal: AbortSignal;
}

/** The inside of a `Stream`: how to start a run, and the little that all runs share. */
export interface Recipe<T = unknown> {
  /** Starts a run. A recipe with no `open` adds its `step`, if it has one, to the run of its one input. */
  readonly open?: (wake: Wake) => Feed<T>;
  /** Makes the step, and its state, for one run. */
  readonly step?: (control: StepControl) => Step<never, T> | Test<never>;
  readonly inputs?: readonly Recipe[];
  /** What `last()` reports. */
  current?: () => T | None;
  /** Disposes the recipe. It is only listened to during a run. */
  readonly signal?: AbortSignal;
  /** On `dispose`, readers first get what is queued for them. */
  readonly drains?: boolean;
  /** Answers a ping that finds no run. */
  readonly onPing?: (ping: Ping) => unknown;
  readonly onDispose?: () => unknown;
  readers?: Set<Reader<unknown>>;
  disposed?: Outcome;
}

/** The same values under a new identity, which can be disposed without touching `input`. */
export function view<T>(input: Recipe<T>, settings?: Recipe<T>): Recipe<T> {
  return { inputs: [input], current: input.current, drains: input.drains, ...settings };
}

export function dispose(recipe: Recipe, outcome: Outcome): Closing {
  if (recipe.disposed) return undefined;
  recipe.disposed = outcome;
  const closings = [...(recipe.readers ?? [])].map(reader => reader.end(outcome, recipe.drains, recipe));
  return allClosed([...closings, attempt(() => recipe.onDispose?.())]);
}

export function isDisposed(recipe: Recipe): boolean {
  if (recipe.signal?.aborted) dispose(recipe, { cause: recipe.signal.reason });
  return !!recipe.disposed;
}

/** Sends a ping up every run of `start`. Where there is no run, it goes up the recipes instead. */
export function sendPing(start: Recipe): void {
  const ping = {};
  const reached = new Set([start]);
  for (const recipe of reached) {
    if (isDisposed(recipe)) continue;
    if (recipe.readers?.size) pingAll(recipe.readers, ping);
    else if (recipe.onPing) recipe.onPing(ping);
    else recipe.inputs?.forEach(input => reached.add(input));
  }
}
