import { expectFunction, refuse } from './checks.js';
import { Stopped } from './errors.js';
import { pingAll } from './feed.js';
import { failure } from './outcome.js';
import { allClosed } from './promises.js';
import { Reader } from './reader.js';
import { dispose, type Recipe, view } from './recipe.js';
import { BUILT_IN, RECIPE, recognise } from './resolve.js';
import { Stream } from './stream.js';

type AnyOperator = (source: Stream<unknown>) => unknown;

/**
 * A user's operator is called afresh for each run, with a source that is bound to that run: a stop fails the reads
 * of that source, so a generator unwinds through its `finally` and does not take the stop for an end.
 */
function custom(name: string, input: Recipe, operator: AnyOperator): Recipe {
  return {
    inputs: [input],
    open(wake) {
      const bound = view(input);
      const result = operator(new Stream(bound));
      const output = recognise(result) ?? refuse(name, "an operator's result", 'an async iterable', result);
      const reader = new Reader(output, wake, true);
      return {
        get pushed() {
          return reader.pushed;
        },
        poll: () => reader.poll(),
        backlog: () => reader.backlog(),
        ping: ping => reader.ping(ping) || pingAll(bound.readers ?? [], ping),
        close: () => allClosed([reader.close(), dispose(bound, failure(new Stopped()))]),
      };
    },
  };
}

/** What `run`, `pipe` and `writable` do. The result is a stream unless the last operator makes branches. */
export function applyAll(name: string, source: Recipe, operators: readonly unknown[]): unknown {
  let result: unknown = new Stream(view(source));
  operators.forEach((operator, index) => {
    expectFunction(name, `operator ${index + 1}`, operator);
    if (!(result instanceof Stream)) refuse(name, `the result of operator ${index}`, 'one stream', result);
    const apply = operator as AnyOperator;
    result = BUILT_IN in apply ? apply(result) : new Stream(custom(name, result[RECIPE], apply));
  });
  return result;
}
