import { DONE } from '../../base/outcome.js';
import { ignore } from '../../base/promises.js';
import { Queue } from '../../base/queue.js';
import { relay } from '../../engine/feed.js';
import { type End, isMark, NONE, type Wait, WAIT } from '../../engine/marks.js';
import { order } from '../../engine/order.js';
import type { Ping } from '../../engine/ping.js';
import type { Recipe } from '../../engine/recipe.js';
import { Run } from '../../engine/run.js';
import { currentOf } from '../../kit/last.js';

/** Passes values on, and answers each ping by giving the latest value again. */
export function repeatOnPing<T>(input: Recipe<T>): Recipe<T> {
  return {
    inputs: [input],
    onPing: ignore,
    open(wake, context) {
      let latest = currentOf(input);
      const run = new Run(input, wake, context, true);
      const isPushed = run.pushed;
      /** The stamp of each unanswered ping. Values that were pushed before a ping go out before its answer. */
      const pings = new Queue<number>();
      /** The latest ping whose sender wants to be told once its answer has been read. */
      let awaitedPing: Ping | undefined;
      /** What was last polled from the input, and is held back until the pings that came before it are answered. */
      let held: T | End | Wait = WAIT;
      let heldStamp = 0;
      const reportAnswered = (): void => {
        const ping = awaitedPing;
        awaitedPing = undefined;
        ping?.onAnswered?.();
      };
      return relay(run, {
        poll() {
          for (;;) {
            // Only a pushed source can have values that came before a ping.
            if (held === WAIT && (!pings.length || isPushed)) {
              order.taken = 0;
              held = run.poll();
              heldStamp = order.taken;
            }
            if (!pings.length || (!isMark(held) && heldStamp < pings.peek())) break;
            order.taken = pings.shift();
            if (latest !== NONE) return latest;
          }
          const value = held;
          held = WAIT;
          order.taken = heldStamp;
          if (!isMark(value)) latest = value;
          else reportAnswered();
          return value;
        },
        ping(ping) {
          if (ping.onAnswered) awaitedPing = ping;
          if (!ping.final) pings.push(++order.issued);
          else if (!run.seal()) run.end(DONE);
          context.enter(wake);
          return true;
        },
        close(earlier) {
          reportAnswered();
          return run.close(earlier);
        },
      });
    },
  };
}
