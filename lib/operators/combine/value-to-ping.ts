import { generate, type Values } from '../../core/generate.js';
import { END, type End, WAIT, type Wait } from '../../core/marks.js';
import { DONE, failure, type Outcome, rethrow } from '../../core/outcome.js';
import type { Recipe } from '../../core/recipe.js';
import { resolve } from '../../core/resolve.js';
import type { Scope } from '../../core/scope.js';
import type { Source } from '../../core/source.js';
import { Stream } from '../../core/stream.js';

/**
 * Pings `target` on each value, and emits what `target` does. Ends with `target`, or once the source has ended and
 * its pings have been answered.
 *
 * @example
 * let calls = 0;
 * await Rx.toArray(Rx.valueToPing(['a', 'b'], Rx.From.func(() => ++calls))); // => [1, 2]
 */
export function valueToPing<R>(source: Source<unknown>, target: Source<R>): Stream<R> {
  const input = resolve('valueToPing', source);
  const output = resolve('valueToPing', target, 'target');
  return new Stream(generate(scope => pingEach(scope, input, output), [output]));
}

async function* pingEach<R>(scope: Scope, input: Recipe, output: Recipe<R>): Values<R> {
  const answers = scope.open(output);
  const triggers = scope.open(input);
  scope.onPing = ping => answers.ping(ping);
  let ended: Outcome | undefined;

  const nextAnswer = (): R | End | Wait => {
    for (;;) {
      const answer = answers.poll();
      if (answer !== WAIT || ended || answers.backlog()) return answer;
      try {
        const trigger = triggers.poll();
        if (trigger === WAIT) return WAIT;
        if (trigger === END) ended = DONE;
      } catch (error) {
        ended = failure(error);
      }
      if (!answers.ping({ final: !!ended }) && ended) return END;
    }
  };
  for (let answer; (answer = await scope.until(nextAnswer)) !== END;) yield answer;
  rethrow(ended);
}
