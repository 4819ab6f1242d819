import { isFunction } from '../base/checks.js';
import { raise } from '../base/errors.js';
import { DONE, failure } from '../base/outcome.js';
import { attempt } from '../base/promises.js';
import { Reader } from '../engine/reader.js';
import type { Recipe } from '../engine/recipe.js';
import { Channel, SETTERS } from './channel.js';
import { Pump } from './pump.js';

type Observer<T> = Pick<Subscriber<T>, 'next' | 'error' | 'complete'>;

/** Reads something with `subscribe`, through a new subscription for each run. */
export function observed<T>(find: () => Subscribable<T>, takesObserver: boolean): Recipe<T> {
  const name = 'observable';
  return {
    name,
    drains: true,
    open(wake, run) {
      const channel: Channel<T> = new Channel(name, {}, () => {
        const next = (value: T): void => channel.send(value);
        const observer: Observer<T> = {
          next,
          error: error => channel.end(failure(error)),
          complete: () => channel.end(DONE),
        };
        // A Svelte store calls its argument. RxJS would do so too, and then report no end, so it gets a plain observer.
        const subscriber = (takesObserver ? observer : Object.assign(next, observer)) as Subscriber<T>;
        const subscription = find().subscribe(subscriber) as { unsubscribe?(): void } | undefined;
        return isFunction(subscription) ? subscription : () => subscription?.unsubscribe?.();
      });
      return channel.open(wake, run);
    },
  };
}

export function toObservable<T>(recipe: Recipe<T>): { subscribe(observer: Observer<T>): unknown } {
  return {
    subscribe(observer) {
      const { reader } = new Pump(
        wake => new Reader(recipe, wake, SETTERS, true),
        value => observer.next(value),
        ({ failed, cause }) => {
          const tell = (): void => (failed ? observer.error(cause) : observer.complete());
          attempt(tell, reader.close())?.catch(raise);
        },
      );
      return { unsubscribe: () => void reader.close()?.catch(raise) };
    },
  };
}

/** What a source with `subscribe` is given: a function that also has the methods of an observer. */
export interface Subscriber<T> {
  (value: T): void;
  next(value: T): void;
  error(error: unknown): void;
  complete(): void;
}

/** An RxJS observable, a Svelte store, or anything else with such a `subscribe`. */
export interface Subscribable<T> {
  subscribe(subscriber: Subscriber<T>): unknown;
}
