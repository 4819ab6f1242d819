import { isSignal } from '../../base/checks.js';
import { onAbort } from '../../base/signals.js';
import { generate, type Values } from '../../kit/generate.js';
import { Inlet } from '../../kit/inlet.js';
import type { Scope } from '../../kit/scope.js';
import { resolve } from '../../stream/resolve.js';
import type { Source } from '../../stream/source.js';
import { Stream } from '../../stream/stream.js';

/**
 * Values until `stop` aborts, resolves or emits. Then the source is closed at once, and the stream ends normally. A
 * `stop` that ends without a value changes nothing, and one that fails is an error.
 *
 * @example
 * const ticks = Rx.From.count({ interval: { mins: 1 } });
 * await Rx.toArray(Rx.takeUntil(ticks, new Promise(resolve => setTimeout(resolve, 20)))); // => [0]
 */
export function takeUntil<T>(source: Source<T>, stop: AbortSignal | Source<unknown>): Stream<T> {
  const signal = isSignal(stop) ? stop : undefined;
  const trigger = isSignal(stop) ? undefined : resolve('takeUntil', stop, 'stop');
  const recipe = resolve('takeUntil', source);

  async function* pass(scope: Scope): Values<T> {
    if (signal?.aborted) return;
    const input = new Inlet(scope, recipe);
    scope.onPing = ping => input.ping(ping);
    if (signal) whenAborted(scope, signal, () => input.end());
    if (trigger) {
      const stops = new Inlet(scope, trigger);
      const onValue = (): void => {
        stops.close();
        input.end();
      };
      stops.readInBackground(onValue, outcome => {
        if (outcome.failed) input.end(outcome);
      });
      // Waits one microtask, so that a `stop` which already has a value wins over a source that is always ready.
      await undefined;
    }
    yield scope.all(input);
  }
  return new Stream(generate('takeUntil', pass, [recipe]));
}

/** Calls `action` if `signal` has aborted, or does so during the run. */
function whenAborted(scope: Scope, signal: AbortSignal, action: () => void): void {
  scope.hold({ close: onAbort(signal, action) });
  if (signal.aborted) action();
}
