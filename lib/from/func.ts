import { expectBoolean, expectFunction, expectOptions, expectQuantity } from '../base/checks.js';
import { now } from '../base/host.js';
import { expectInterval, type Interval, toMillis } from '../base/interval.js';
import { pinged, type SourceFunction } from '../bridge/pinged.js';
import { dispose, type Recipe } from '../engine/recipe.js';
import { shared } from '../engine/shared.js';
import { generate, type Values } from '../kit/generate.js';
import type { Scope } from '../kit/scope.js';
import { labelled } from '../kit/steps.js';
import { Stream } from '../stream/stream.js';
import { paceChecks } from './paced.js';
import type { SourceOptions } from './pushed.js';

/** Options of `From.func`. */
export interface FuncOptions extends SourceOptions {
  /** The time from the start of one call to the start of the next. */
  interval?: Interval | undefined;
  /** Only `ping()` calls the function. This is the default when neither `interval` nor `loop` is set. */
  manual?: boolean | undefined;
  /** `true` with no `interval` calls on each pull; `false` calls once. */
  loop?: boolean | undefined;
  /** Ends the stream after this many calls. */
  maximumRepeats?: number | undefined;
  /** A wait before the first automatic call. A ping does not wait for it. */
  predelay?: Interval | undefined;
}

/**
 * The results of calling a function: on an interval, on each pull, or on each ping. All readers share the calls.
 *
 * @example
 * let n = 0;
 * await Rx.toArray(Rx.From.func(() => ++n, { interval: 5, maximumRepeats: 3 })); // => [1, 2, 3]
 */
export function func<T>(fn: SourceFunction<T>, options: FuncOptions = {}): Stream<T> {
  expectFunction('From.func', 'fn', fn);
  expectOptions('From.func', options, {
    ...paceChecks,
    manual: expectBoolean,
    loop: expectBoolean,
    maximumRepeats: expectQuantity,
    predelay: expectInterval,
  });
  const { interval, manual, loop, maximumRepeats = Infinity, predelay = 0, signal } = options;
  let callsLeft = loop === false && !manual ? 1 : maximumRepeats;
  if (manual || (interval === undefined && loop === undefined))
    return labelled(fn, new Stream(pinged(fn, callsLeft, signal)));

  const abort = (cause?: unknown): void => {
    dispose(recipe, { cause });
  };
  async function* callRepeatedly(scope: Scope): Values<T> {
    let pings = 0;
    let ending = false;
    let onAnswered: (() => void) | undefined;
    scope.onPing = ping => {
      if (ping.final) ending = true;
      else pings++;
      onAnswered = ping.onAnswered ?? onAnswered;
      scope.notify();
      return true;
    };
    for (let due = now() + toMillis(predelay); callsLeft > 0;) {
      if (!pings) onAnswered?.();
      await scope.until(() => pings > 0 || ending, due);
      scope.throwIfStopped();
      if (pings) pings--;
      else if (ending) return;
      due = now() + toMillis(interval ?? 0);
      callsLeft--;
      yield fn(abort);
    }
    onAnswered?.();
  }
  const recipe: Recipe<T> = { ...shared(generate(undefined, callRepeatedly), 'From.func'), signal };
  return labelled(fn, new Stream(recipe));
}
