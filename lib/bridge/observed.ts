import { isFunction } from '../core/checks.js';
import { raise } from '../core/errors.js';
import { DONE, failure } from '../core/outcome.js';
import type { Recipe } from '../core/recipe.js';
import type { Subscribable, Subscriber } from '../core/source.js';
import { Channel } from './channel.js';
import { Pump } from './pump.js';

/** The key by which observable libraries know each other. Typed as one key, or `Stream` would get an index signature. */
export const OBSERVABLE = ((Symbol as { observable?: symbol }).observable ?? '@@observable') as '@@observable';

type Observer<T> = Pick<Subscriber<T>, 'next' | 'error' | 'complete'>;

/** Reads something with `subscribe`, through a new subscription for each run. */
export function observed<T>(source: Subscribable<T>): Recipe<T> {
  return {
    drains: true,
    open(wake) {
      const channel: Channel<T> = new Channel({}, () => {
        const next = (value: T): void => channel.send(value);
        const observer: Observer<T> = {
          next,
          error: error => channel.end(failure(error)),
          complete: () => channel.end(DONE),
        };
        // A Svelte store calls its argument. RxJS would do so too, and then report no end, so it gets a plain observer.
        const subscriber = OBSERVABLE in source ? observer : Object.assign(next, observer);
        const subscription = source.subscribe(subscriber as Subscriber<T>) as { unsubscribe?(): void } | undefined;
        return isFunction(subscription) ? subscription : () => subscription?.unsubscribe?.();
      });
      return channel.open(wake);
    },
  };
}

export function toObservable<T>(recipe: Recipe<T>): { subscribe(observer: Observer<T>): unknown } {
  return {
    subscribe(observer) {
      const pump = new Pump(
        recipe,
        value => observer.next(value),
        ({ failed, cause }) => {
          if (failed) observer.error(cause);
          else observer.complete();
        },
        true,
      );
      return { unsubscribe: () => void pump.close()?.catch(raise) };
    },
  };
}
