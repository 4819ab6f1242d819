import { expectFunction, refuse } from '../base/checks.js';
import { Stopped } from '../base/errors.js';
import { failure } from '../base/outcome.js';
import { allClosed, type Closing, ignore } from '../base/promises.js';
import { relay } from '../engine/feed.js';
import { WAIT } from '../engine/marks.js';
import { pingAll } from '../engine/ping.js';
import { closeUnread, drains, type Recipe, view } from '../engine/recipe.js';
import { Run } from '../engine/run.js';
import { BUILT_IN, recognise } from './resolve.js';

type AnyOperator = (source: unknown) => unknown;

/** Makes a `Stream`. It is passed in because a `Stream` needs this file. */
type Publish = (recipe: Recipe) => object;

/** How many reads after a stop reject. Later ones never settle, so that code which catches and reads again cannot spin. */
export const READS_AFTER_STOP = 3;

/**
 * A user's operator is called afresh for each run, with a source that is bound to that run. A stop goes to all that
 * reads this source, so a generator unwinds through its `finally` and nothing takes the stop for an end.
 */
function custom(name: string, input: Recipe, operator: AnyOperator, publish: Publish): Recipe {
  return {
    name: operator.name || 'operator',
    inputs: [input],
    open(wake, context) {
      const { enter, meter } = context;
      const bound = view(input, meter && { inputs: [meter.outside(input)], drains: drains(input) });
      const result = operator(publish(bound));
      const output = recognise(result) ?? refuse(name, "an operator's result", 'an async iterable', result);
      const run = new Run(output, wake, meter ? { enter, meter: meter.inside() } : context, true);
      return relay(run, {
        ping: ping => run.ping(ping) || pingAll(bound.runs ?? [], ping),
        close(earlier) {
          const unwinding = run.close(earlier);
          return allClosed([
            unwinding,
            bound.runs ? undefined : closeUnread([input]),
            ...cutOff(bound, unwinding, earlier),
          ]);
        },
      });
    },
  };
}

/** Stops the readers of `bound`. As in nested loops, the source closes when the generator has unwound as far as it. */
function cutOff(bound: Recipe, unwinding: Closing, earlier: Closing): Closing[] {
  let reads = 0;
  bound.open = wake => ({ poll: () => (reads++ < READS_AFTER_STOP && wake(failure(new Stopped())), WAIT) });
  const runs = [...(bound.runs ?? [])];
  if (!runs.length) return [];
  let open: (() => void) | undefined;
  const reached = runs.some(run => run.pending)
    ? undefined
    : unwinding && new Promise<void>(resolve => (open = resolve));
  unwinding?.then(open, open ?? ignore);
  const stop = { ...failure(new Stopped()), gate: allClosed([earlier, reached]), onReached: open };
  return runs.map(run => run.stop(stop));
}

/** What `run`, `pipe` and `writable` do. The result is a stream unless the last operator makes branches. */
export function applyAll(name: string, source: Recipe, operators: readonly unknown[], publish: Publish): unknown {
  let result: unknown = publish(view(source));
  operators.forEach((operator, index) => {
    expectFunction(name, `operator ${index + 1}`, operator);
    if (!(Symbol.asyncIterator in (result as object)))
      refuse(name, `the result of operator ${index}`, 'one stream', result);
    const apply = operator as AnyOperator;
    result = BUILT_IN in apply ? apply(result) : publish(custom(name, recognise(result)!, apply, publish));
  });
  return result;
}
