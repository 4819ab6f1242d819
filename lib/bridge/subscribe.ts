import { expectFunction, expectOptions, expectSignal } from '../base/checks.js';
import { closedBy, closingDeadline } from '../base/closing-limit.js';
import { raise } from '../base/errors.js';
import { failure, type Outcome } from '../base/outcome.js';
import { attempt, ignore, isThenable } from '../base/promises.js';
import { Roster } from '../base/roster.js';
import { onAbort } from '../base/signals.js';
import { type Recipe, startsWithReplay } from '../engine/recipe.js';
import { Run } from '../engine/run.js';
import { SETTERS } from './channel.js';
import { Pump } from './pump.js';

/** Options of `onValue`. */
export interface SubscribeOptions {
  /** Gets the error of the stream or of the handler. Without it, the error is raised as an uncaught one. */
  onError?: ((error: unknown) => unknown) | undefined;
  /** Called at the end, with the reason given to `dispose` if any. Not called after an error or unsubscribing. */
  onDone?: ((reason?: unknown) => unknown) | undefined;
  /** Ends the subscription normally. */
  signal?: AbortSignal | undefined;
}

/** What a handler given to `on` receives. */
export type Message<T> =
  | { value: T; signal?: undefined }
  | { signal: 'done'; context?: unknown; value?: undefined }
  | { signal: 'error'; error: unknown; value?: undefined };

interface Subscription<T> {
  /** Unset once the subscription has ended. */
  handler?: (value: T) => unknown;
  /** Leaves the run and, given an outcome, tells the subscriber of it. */
  end(outcome?: Outcome): void;
}

/** The one run that the subscribers of a stream share. */
interface Audience<T> {
  readonly subscriptions: Roster<Subscription<T>>;
  /** Those whose handler's promise holds up the next read. */
  readonly busy: Set<Subscription<T>>;
  readonly pump: Pump<T>;
}

const audiences = new WeakMap<Recipe, unknown>();

/** A subscription holds the run up no longer. Reading goes on once none does. */
function settled<T>(audience: Audience<T>, subscription: Subscription<T>): void {
  if (audience.busy.delete(subscription) && !audience.busy.size) audience.pump.resume();
}

/** Deals with a promise that a handler has returned. */
function follow<T>(audience: Audience<T>, subscription: Subscription<T>, promise: PromiseLike<unknown>): void {
  // A pushed source does not wait: its handlers have run by the time `set` returns.
  if (subscription.handler && !audience.pump.run.pushed) {
    audience.busy.add(subscription);
    audience.pump.pause();
  }
  Promise.resolve(promise).then(
    () => settled(audience, subscription),
    error => subscription.end(failure(error)),
  );
}

function start<T>(recipe: Recipe<T>): Audience<T> {
  const subscriptions = new Roster<Subscription<T>>();
  const deliver = (value: T): void => {
    const { list } = subscriptions;
    for (let index = 0; index < list.length; index++) {
      const subscription = list[index];
      try {
        const { handler } = subscription;
        const result = handler?.(value);
        if (isThenable(result)) follow(audience, subscription, result);
      } catch (error) {
        subscription.end(failure(error));
      }
    }
  };
  const onEnd = (outcome: Outcome): void => {
    audiences.delete(recipe);
    for (const subscription of subscriptions.list) if (subscription.handler) subscription.end(outcome);
  };
  const pump = new Pump(wake => new Run(recipe, wake, SETTERS, true), deliver, onEnd);
  const audience: Audience<T> = { subscriptions, busy: new Set(), pump };
  // A subscriber who joined this run would miss the replay, so then each gets a run of its own.
  if (!startsWithReplay(recipe)) audiences.set(recipe, audience);
  return audience;
}

export function subscribe<T>(recipe: Recipe<T>, handler: (value: T) => unknown, options: SubscribeOptions): () => void {
  expectOptions('onValue', options, { onError: expectFunction, onDone: expectFunction, signal: expectSignal });
  const { onError = raise, onDone = ignore, signal } = options;
  const report = ({ failed, cause }: Outcome): void => {
    attempt(() => (failed ? onError : onDone)(cause))?.catch(raise);
  };
  if (signal?.aborted) {
    Promise.resolve({ cause: signal.reason }).then(report);
    return ignore;
  }
  const audience = (audiences.get(recipe) as Audience<T> | undefined) ?? start(recipe);
  const subscription: Subscription<T> = {
    handler,

    end(outcome) {
      const active = audience.subscriptions.delete(subscription);
      subscription.handler = undefined;
      unwatch();
      const last = active && !audience.subscriptions.size;
      if (last && audiences.get(recipe) === audience) audiences.delete(recipe);
      const { run } = audience.pump;
      const limit = signal?.aborted ? closingDeadline(!!run.outcome) : Infinity;
      const closing = last ? closedBy(run.close(), limit, outcome && signal) : undefined;
      const tell = (): void => {
        // A handler can still reject after its subscription has ended. That is an error too.
        if (outcome && (active || outcome.failed)) report(outcome);
      };
      if (closing) closing.then(tell, error => report(outcome?.failed ? outcome : failure(error)));
      else tell();
      settled(audience, subscription);
    },
  };
  audience.subscriptions.add(subscription);
  const abort = (): void => subscription.end({ cause: signal!.reason });
  const unwatch = onAbort(signal, abort);
  if (signal?.aborted) abort();
  return () => subscription.end();
}
