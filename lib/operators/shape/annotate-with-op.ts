import { expectFunction } from '../../base/checks.js';
import { operate, type Values } from '../../kit/generate.js';
import { labelled } from '../../kit/steps.js';
import type { Source } from '../../stream/source.js';
import type { Operator, Stream } from '../../stream/stream.js';
import type { Annotated } from './annotate.js';
import { Sideline } from './sideline.js';

/**
 * Sends each value through the operator `op`, and pairs it with the latest output of `op`. A value goes on once `op`
 * asks for the next one. The source is read once, and the annotation is `undefined` until `op` has emitted.
 *
 * @example
 * const annotated = await Rx.toArray(Rx.annotateWithOp([3, 1, 5], Rx.Ops.max()));
 * annotated.map(({ annotation }) => annotation); // => [3, 3, 5]
 */
export function annotateWithOp<T, R>(source: Source<T>, op: Operator<T, R>): Stream<Annotated<T, R | undefined>> {
  expectFunction('annotateWithOp', 'op', op);
  const stream = operate('annotateWithOp', source, async function* (input, scope): Values<Annotated<T, R | undefined>> {
    let annotation: R | undefined;
    const side = new Sideline<T, R>(scope, 'annotateWithOp', [op], latest => {
      annotation = latest;
    });
    scope.onPing = ping => input.ping(ping);
    while (await side.waitFor(input)) {
      const value = input.take();
      await side.offer(value);
      yield { value, annotation };
    }
  });
  return labelled(op, stream);
}
