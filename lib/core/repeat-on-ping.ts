import { currentOf } from './last.js';
import { END, NONE, WAIT } from './marks.js';
import { ignore } from './promises.js';
import { Queue } from './queue.js';
import { Reader } from './reader.js';
import type { Recipe } from './recipe.js';

/** Passes values on, and answers each ping by giving the latest value again. */
export function repeatOnPing<T>(input: Recipe<T>): Recipe<T> {
  return {
    inputs: [input],
    onPing: ignore,
    open(wake) {
      let latest = currentOf(input);
      let taken = 0;
      const reader = new Reader(input, wake, true);
      // Each ping is noted as the number of values that come before it, so it keeps its place among queued ones.
      const pings = new Queue<number>();
      return {
        get pushed() {
          return reader.pushed;
        },
        poll() {
          for (;;) {
            const value = pings.length && pings.peek() <= taken ? WAIT : reader.poll();
            if (value !== WAIT && value !== END) {
              taken++;
              return (latest = value);
            }
            if (!pings.length) return value;
            pings.shift();
            if (latest !== NONE) return latest;
          }
        },
        ping({ final }) {
          if (final) reader.end({}, true);
          else pings.push(taken + reader.backlog());
          wake();
          return true;
        },
        backlog: () => pings.length + reader.backlog(),
        close: () => reader.close(),
      };
    },
  };
}
