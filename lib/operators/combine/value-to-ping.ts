import { expectFunction } from '../../base/checks.js';
import type { Recipe } from '../../engine/recipe.js';
import { generate, type Values } from '../../kit/generate.js';
import { Inlet } from '../../kit/inlet.js';
import type { Scope } from '../../kit/scope.js';
import { withStep } from '../../kit/steps.js';
import { resolve } from '../../stream/resolve.js';
import type { Source } from '../../stream/source.js';
import { Stream } from '../../stream/stream.js';
import type { Predicate } from '../filter/filter.js';
import { finalPing, pacedPing } from './pings.js';

/** Options of `valueToPing`. */
export interface ValueToPingOptions<T> {
  /** Pings only for the values that this accepts. */
  gate?: Predicate<T> | undefined;
}

/**
 * Pings `target` on each value of the source, and emits the values of `target`. Ends when `target` does, or once the
 * source has ended and its pings have been answered.
 *
 * @example
 * let calls = 0;
 * await Rx.toArray(Rx.valueToPing(['a', 'b'], Rx.From.func(() => ++calls))); // => [1, 2]
 */
export function valueToPing<R, T = unknown>(
  source: Source<T>,
  target: Source<R>,
  options: ValueToPingOptions<T> = {},
): Stream<R> {
  const values = resolve('valueToPing', source);
  const output = resolve('valueToPing', target, 'target');
  // Existing programs pass other options here, such as those of ixfx, so only `gate` is checked.
  const gate = options?.gate;
  if (gate !== undefined) expectFunction('valueToPing', 'gate', gate);
  const input = gate ? withStep<T, T>(values, () => ({ test: gate, keeps: true })) : values;
  return new Stream(generate('valueToPing', scope => pingEach(scope, input, output), [output]));
}

async function* pingEach<R>(scope: Scope, input: Recipe, output: Recipe<R>): Values<R> {
  const answers = new Inlet(scope, output);
  const triggers = new Inlet(scope, input);
  scope.onPing = ping => answers.ping(ping);
  let awaitsAnswer = false;
  const onAnswered = (): void => {
    awaitsAnswer = false;
    scope.notify();
  };

  while (!answers.ended) {
    await scope.until(
      () => answers.ready() || answers.ended || (!awaitsAnswer && (triggers.ready() || triggers.ended)),
    );
    if (answers.ready()) yield answers.take();
    else if (!answers.ended && triggers.ready()) {
      triggers.take();
      awaitsAnswer = true;
      if (!answers.ping(pacedPing(onAnswered))) awaitsAnswer = false;
    } else {
      if (answers.ping(finalPing())) yield scope.all(answers);
      return;
    }
  }
}
