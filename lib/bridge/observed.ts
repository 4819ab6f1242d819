import { isFunction } from '../base/checks.js';
import { DONE, failure } from '../base/outcome.js';
import { type Recipe, view } from '../engine/recipe.js';
import { Channel } from './channel.js';
import { subscribe } from './subscribe.js';

type Observer<T> = Pick<Subscriber<T>, 'next' | 'error' | 'complete'>;

/** Reads something with `subscribe`, through a new subscription for each run. */
export function observed<T>(find: () => Subscribable<T>, takesObserver: boolean): Recipe<T> {
  const name = 'observable';
  return {
    name,
    open(wake, context) {
      const channel: Channel<T> = new Channel(name, {}, () => {
        const next = (value: T): void => channel.send(value);
        const observer: Observer<T> = {
          next,
          error: error => channel.end(failure(error)),
          complete: () => channel.end(DONE),
        };
        // A Svelte store wants a function. Given a function, RxJS would report no end or error, so it gets an object.
        const subscriber = (takesObserver ? observer : Object.assign(next, observer)) as Subscriber<T>;
        const subscription = find().subscribe(subscriber) as { unsubscribe?(): void } | undefined;
        return isFunction(subscription) ? subscription : () => subscription?.unsubscribe?.();
      });
      return channel.open(wake, context);
    },
  };
}

/** The other way round: a stream as RxJS and its like subscribe to it. */
export function toObservable<T>(recipe: Recipe<T>): { subscribe(observer: Observer<T>): unknown } {
  return {
    subscribe(observer) {
      // An observer cannot slow its source, so a promise that it returns is not passed on.
      const next = (value: T): void => {
        observer.next(value);
      };
      // A view has a run of its own, as each subscription to an observable does.
      const unsubscribe = subscribe(view(recipe), next, {
        onError: error => observer.error(error),
        onDone: () => observer.complete(),
      });
      return { unsubscribe };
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
