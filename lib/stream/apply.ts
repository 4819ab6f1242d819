import { expectFunction, isFunction, refuse } from '../base/checks.js';
import { Stopped } from '../base/errors.js';
import { failure } from '../base/outcome.js';
import { allClosed, type Closing, ignore } from '../base/promises.js';
import { type Feed, relay, type Wake } from '../engine/feed.js';
import { WAIT } from '../engine/marks.js';
import { pingAll } from '../engine/ping.js';
import { closeUnread, drains, type Recipe, type RunContext, view } from '../engine/recipe.js';
import { Run } from '../engine/run.js';
import { BUILT_IN, recognise } from './resolve.js';

type AnyOperator = (source: unknown) => unknown;

/** Makes a `Stream`. It is passed in, because importing it would make a circle. */
type Publish = (recipe: Recipe) => object;

/**
 * How many reads after a stop reject. Later ones never settle, so that code which catches and reads again cannot spin.
 */
export const READS_AFTER_STOP = 3;

/**
 * The recipe for a user's operator. The operator is called afresh for each run, with a view of the input, `bound`, that
 * only this run uses. When the run stops, every read of `bound` rejects. So a generator unwinds through its `finally`,
 * and nothing takes the stop for an end.
 */
function usersOperator(name: string, input: Recipe, operator: AnyOperator, publish: Publish): Recipe {
  return {
    name: operator.name || 'operator',
    inputs: [input],
    open(wake, context) {
      const { meter } = context;
      const bound = view(input, meter && { inputs: [meter.outside(input)], drains: drains(input) });
      return readOutput(outputOf(name, operator, publish(bound)), bound, wake, context);
    },
  };
}

export function outputOf(name: string, operator: (source: never) => unknown, source: object): Recipe {
  const result = operator(source as never);
  return recognise(result) ?? refuseResult(name, result);
}

/** One run of the `output` that a user's operator has made of `bound`. Closing it stops every read of `bound`. */
export function readOutput<T>(output: Recipe<T>, bound: Recipe, wake: Wake, context: RunContext): Feed<T> {
  const { enter, meter } = context;
  const run = new Run(output, wake, meter ? { enter, meter: meter.inside() } : context, true);
  return relay(run, {
    ping: ping => run.ping(ping) || pingAll(bound.runs?.list ?? [], ping),
    close(earlier) {
      const unwinding = run.close(earlier);
      return allClosed([
        unwinding,
        bound.runs ? undefined : closeUnread([bound]),
        ...cutOff(bound, unwinding, earlier),
      ]);
    },
  });
}

function refuseResult(name: string, result: unknown): never {
  const hint = isFunction(result) ? ' (write Ops.sum(), not Ops.sum)' : '';
  return refuse(name, "an operator's result", `an async iterable${hint}`, result);
}

/**
 * Stops the runs of `bound`, and any that start later. As in nested loops, the source closes when the user's generator
 * has unwound as far as its loop over the source.
 */
function cutOff(bound: Recipe, unwinding: Closing, earlier: Closing): Closing[] {
  let reads = 0;
  bound.open = wake => ({
    poll() {
      reads++;
      if (reads <= READS_AFTER_STOP) wake(failure(new Stopped()));
      return WAIT;
    },
  });
  const runs = bound.runs?.list ?? [];
  if (!runs.length) return [];
  let reached: Closing;
  let onReached: () => void = ignore;
  // A generator with a read pending is at its loop already.
  if (unwinding && !runs.some(run => run.pending)) {
    reached = new Promise<void>(resolve => {
      onReached = resolve;
    });
  }
  unwinding?.then(onReached, onReached);
  const stop = { ...failure(new Stopped()), gate: allClosed([earlier, reached]), onReached };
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
    result = BUILT_IN in apply ? apply(result) : publish(usersOperator(name, recognise(result)!, apply, publish));
  });
  return result;
}
