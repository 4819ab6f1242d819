import { applyAll } from '../../core/apply.js';
import { expectFunction } from '../../core/checks.js';
import type { Wake } from '../../core/feed.js';
import { operate, type Values } from '../../core/generate.js';
import { shared } from '../../core/hub.js';
import { END, type End, WAIT, type Wait } from '../../core/marks.js';
import type { Operator } from '../../core/operator.js';
import { rethrow } from '../../core/outcome.js';
import { ignore } from '../../core/promises.js';
import type { Recipe } from '../../core/recipe.js';
import { resolve } from '../../core/resolve.js';
import type { Scope } from '../../core/scope.js';
import type { Source } from '../../core/source.js';
import type { Stream } from '../../core/stream.js';
import type { Annotated } from './annotate.js';

/**
 * Pairs each value with the latest output of `op` by the time that `op` asks for its next input. The source is read
 * once, and the annotation is `undefined` until `op` has given something.
 *
 * @example
 * const annotated = await Rx.toArray(Rx.annotateWithOp([3, 1, 5], Rx.Ops.max()));
 * annotated.map(({ annotation }) => annotation); // => [3, 3, 5]
 */
export function annotateWithOp<T, R>(source: Source<T>, op: Operator<T, R>): Stream<Annotated<T, R | undefined>> {
  expectFunction('annotateWithOp', 'op', op);
  return operate('annotateWithOp', source, (scope, input) => annotateEach(scope, input, op));
}

async function* annotateEach<T, R>(
  scope: Scope,
  input: Recipe<T>,
  op: Operator<T, R>,
): Values<Annotated<T, R | undefined>> {
  const values = scope.open(input);
  scope.onPing = ping => values.ping(ping);
  const handOver = new HandOver<T>(scope.notify);
  const output = resolve(
    'annotateWithOp',
    applyAll('annotateWithOp', handOver.recipe, [op]) as Stream<R>,
    "op's result",
  );
  let annotation: R | undefined;
  const side = scope.drain(output, latest => void (annotation = latest));

  const nextValue = (): T | End | Wait => {
    rethrow(side.outcome);
    return values.poll();
  };
  for (let value; (value = await scope.until(nextValue)) !== END;) {
    handOver.offer(value);
    yield await scope.until(() => {
      rethrow(side.outcome);
      return handOver.wantsMore || side.outcome ? { value, annotation } : WAIT;
    });
  }
}

/** A source with room for one value, which tells when its reader has come back for another. */
class HandOver<T> {
  wantsMore = false;
  readonly recipe: Recipe<T>;
  #value: T | Wait = WAIT;
  #wake: Wake = ignore;

  constructor(notify: () => void) {
    const poll = (): T | Wait => {
      const value = this.#value;
      this.#value = WAIT;
      this.wantsMore = value === WAIT;
      if (this.wantsMore) notify();
      return value;
    };
    this.recipe = shared({
      open: wake => {
        this.#wake = wake;
        return { poll };
      },
    });
  }

  offer(value: T): void {
    this.#value = value;
    this.wantsMore = false;
    this.#wake();
  }
}
