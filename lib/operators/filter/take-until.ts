import { isSignal } from '../../core/checks.js';
import { all, operate, type Values } from '../../core/generate.js';
import { DONE } from '../../core/outcome.js';
import { resolve } from '../../core/resolve.js';
import { onAbort } from '../../core/signals.js';
import type { Source } from '../../core/source.js';
import type { Stream } from '../../core/stream.js';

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
  return operate('takeUntil', source, async function* (scope, input): Values<T> {
    if (signal?.aborted) return;
    const values = scope.open(input);
    scope.onPing = ping => values.ping(ping);
    // What a pushed source had queued came before the stop, so it still goes out.
    const finish = (): void => void values.end(DONE, values.pushed);
    scope.hold({ close: onAbort(signal, finish) });
    if (signal?.aborted) finish();
    if (trigger) {
      const onValue = (): void => {
        scope.dismiss(watcher);
        finish();
      };
      const watcher = scope.drain(trigger, onValue, outcome => outcome.failed && values.end(outcome));
    }
    yield all(values);
  });
}
