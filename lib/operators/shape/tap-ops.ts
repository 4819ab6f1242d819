import { expectFunction } from '../../base/checks.js';
import { ignore } from '../../base/promises.js';
import { operate, type Values } from '../../kit/generate.js';
import type { ShortChain } from '../../stream/pipe-types.js';
import type { Source } from '../../stream/source.js';
import type { Output, Stream } from '../../stream/stream.js';
import { Sideline } from './sideline.js';

/**
 * Passes values on unchanged, and also sends them through a side pipeline, whose output is dropped. A value goes on
 * once the side pipeline asks for the next one. The stream ends once the side pipeline has finished.
 *
 * @example
 * const totals: number[] = [];
 * await Rx.toArray(Rx.tapOps([1, 2], Rx.Ops.sum(), Rx.Ops.tap(total => totals.push(total)))); // => [1, 2]
 * totals; // => [1, 3]
 */
export function tapOps<
  T,
  R1 extends Output = never,
  R2 extends Output = never,
  R3 extends Output = never,
  R4 extends Output = never,
  R5 extends Output = never,
  R6 extends Output = never,
>(source: Source<T>, ...operators: ShortChain<T, R1, R2, R3, R4, R5, R6>): Stream<T> {
  if (!operators.length) expectFunction('tapOps', 'operator 1', undefined);
  operators.forEach((operator, index) => expectFunction('tapOps', `operator ${index + 1}`, operator));
  return operate('tapOps', source, async function* (input, scope): Values<T> {
    const side = new Sideline<T, unknown>(scope, 'tapOps', operators, ignore);
    scope.onPing = ping => input.ping(ping);
    while (await side.waitFor(input)) {
      const value = input.take();
      await side.offer(value);
      yield value;
    }
    await side.end();
  });
}
