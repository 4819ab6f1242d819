import { Stopped } from '../../base/errors.js';
import { failure } from '../../base/outcome.js';
import { onAbort } from '../../base/signals.js';
import type { Feed, Wake } from '../../engine/feed.js';
import { WAIT } from '../../engine/marks.js';
import type { Recipe } from '../../engine/recipe.js';
import type { Inlet } from '../../kit/inlet.js';
import { asWait } from '../../kit/own-work.js';

/**
 * Lets a user's operator pass its input to other operators, as in `Rx.chunk(input, options)`. When the run stops, those
 * operators are stopped too, and do not see a normal end. If one leaves in the middle of a read, the value stays in the
 * input for the next reader.
 */
export function sourceOf<T>(inlet: Inlet<T>): Recipe<T> {
  const { scope } = inlet;
  const isReady = (): boolean => asWait(scope.context, () => inlet.ready()) as boolean;
  const hasValueOrEnd = (): boolean => !scope.stopped && (isReady() || inlet.ended);
  const open = (wake: Wake): Feed<T> => {
    let state: 'idle' | 'waiting' | 'closed' = 'idle';
    const stop = (): void => wake(failure(new Stopped()));
    const unwatch = onAbort(scope.signal, stop);
    const wait = async (): Promise<void> => {
      state = 'waiting';
      await asWait(scope.context, () => scope.until(() => state === 'closed' || hasValueOrEnd()));
      if (state === 'waiting') state = 'idle';
      wake();
    };
    return {
      poll() {
        if (hasValueOrEnd()) return inlet.poll();
        if (state === 'idle') wait().catch(stop);
        return WAIT;
      },
      ping: ping => inlet.ping(ping),
      close(): undefined {
        state = 'closed';
        unwatch();
        scope.notify();
      },
    };
  };
  return { name: 'input', open };
}
