import { expectFunction } from '../base/checks.js';
import { raise } from '../base/errors.js';
import { now } from '../base/host.js';
import { expectInterval, type Interval, toMillis } from '../base/interval.js';
import { isThenable } from '../base/promises.js';
import { at } from '../base/timers.js';

/** A loop that can be started and cancelled any number of times. */
export interface Continuously {
  /** Starts the loop, unless it is running. The first call comes after one wait. */
  start(): void;
  /** Stops the loop. A call that is under way finishes, and none follows. */
  cancel(): void;
}

const FRAME_MILLIS = 16;

/** Calls back after `interval`, or on the next animation frame. Returns a function that cancels the call. */
function schedule(interval: Interval | undefined, callback: () => void): () => void {
  if (interval !== undefined || typeof requestAnimationFrame === 'undefined')
    return at(now() + toMillis(interval ?? FRAME_MILLIS), callback);
  const frame = requestAnimationFrame(callback);
  return () => cancelAnimationFrame(frame);
}

/**
 * Calls `fn` again and again, `interval` after the previous call finished or, with no interval, on each animation
 * frame. Returning `false` stops it. So does an error, which is raised as an uncaught one unless pullrx aborted the
 * work.
 *
 * @example
 * let frames = 0;
 * Flow.continuously(() => ++frames < 3).start();
 */
export function continuously(fn: () => unknown, interval?: Interval): Continuously {
  expectFunction('continuously', 'fn', fn);
  if (interval !== undefined) expectInterval('continuously', 'interval', interval);
  // Cancels the current turn, and also identifies it: a call that finishes after `cancel` must not schedule another.
  let cancelTurn: (() => void) | undefined;

  const nextTurn = (): void => {
    const turn = schedule(interval, async () => {
      let result: unknown = false;
      try {
        const returned = fn();
        result = isThenable(returned) ? await returned : returned;
      } catch (error) {
        raise(error);
      }
      if (cancelTurn !== turn) return;
      cancelTurn = undefined;
      if (result !== false) nextTurn();
    });
    cancelTurn = turn;
  };
  return {
    start(): void {
      if (!cancelTurn) nextTurn();
    },
    cancel(): void {
      cancelTurn?.();
      cancelTurn = undefined;
    },
  };
}
