import { expectSignal } from '../base/checks.js';
import { now } from '../base/host.js';
import { expectInterval, type Interval, toMillis } from '../base/interval.js';
import type { Recipe } from '../engine/recipe.js';
import { generate, type Values } from '../kit/generate.js';
import { Inlet } from '../kit/inlet.js';
import type { Scope } from '../kit/scope.js';
import type { SourceOptions } from './pushed.js';

/** Options of a source whose values can be spread out in time. */
export interface PaceOptions extends SourceOptions {
  /** The least time between two values. The first comes at once. Default: no wait. */
  interval?: Interval | undefined;
}

export const paceChecks = { interval: expectInterval, signal: expectSignal };

/**
 * Keeps values `interval` apart. By default it waits before each read, so that a live value is emitted fresh.
 * With `readAhead`, for values that are already known, it reads first, so that the end follows the last value at once.
 */
export function paced<T>(input: Recipe<T>, interval: Interval = 0, readAhead = false): Recipe<T> {
  const millis = toMillis(interval);
  return millis
    ? generate(undefined, scope => pace(scope, new Inlet(scope, input), millis, readAhead), [input])
    : input;
}

async function* pace<T>(scope: Scope, input: Inlet<T>, millis: number, readAhead: boolean): Values<T> {
  let due = -Infinity;
  for await (const value of input) {
    await scope.sleepUntil(due);
    due = now() + millis;
    yield value;
    if (!readAhead) await scope.sleepUntil(due);
  }
}
