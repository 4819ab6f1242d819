import { observed } from '../bridge/observed.js';
import { pinged } from '../bridge/pinged.js';
import { isFunction, isObject, refuse } from './checks.js';
import { ArrayFeed } from './feed.js';
import { IteratorFeed } from './iterator-feed.js';
import { isOneShot, oneShot } from './one-shot.js';
import { handled, isThenable } from './promises.js';
import type { Recipe } from './recipe.js';
import { LazySignal } from './signals.js';
import type { Source, SourceFunction, Subscribable } from './source.js';

/** The key under which a `Stream` keeps its recipe. */
export const RECIPE: unique symbol = Symbol();

/** Marks the functions that `Ops` makes. They build recipes, so they are applied once rather than for each run. */
export const BUILT_IN: unique symbol = Symbol();

type Abortable = { [Symbol.asyncIterator](signal: AbortSignal): AsyncIterator<unknown> };

/** The recipe for an object that is a source. The casts stand for the duck typing just before them. */
export function recognise(source: unknown): Recipe | undefined {
  if (!isObject(source)) return undefined;
  if (source[RECIPE]) return source[RECIPE] as Recipe;
  if (Array.isArray(source)) return { open: () => new ArrayFeed(source) };
  if (isOneShot(source)) return oneShot(source);
  if (source[Symbol.asyncIterator]) {
    return {
      open(wake) {
        const stop = new LazySignal();
        const iterator = (source as Abortable)[Symbol.asyncIterator](stop.signal);
        return new IteratorFeed(iterator, wake, true, () => stop.abort());
      },
    };
  }
  if (source[Symbol.iterator]) {
    return { open: wake => new IteratorFeed((source as unknown as Iterable<unknown>)[Symbol.iterator](), wake, false) };
  }
  if (isThenable(source)) {
    // Its turn may come later than its rejection. Other thenables can be lazy, and are left alone.
    if (source instanceof Promise) handled(source);
    return recognise([source]);
  }
  return isFunction(source.subscribe) ? observed(source as unknown as Subscribable<unknown>) : undefined;
}

/** Turns any source into a recipe, reading nothing. */
export function resolve<T>(name: string, source: Source<T>, parameter = 'source'): Recipe<T> {
  if (isFunction(source)) {
    // As a `From.func`, either of these would wait for a ping, and look like a hang.
    if (BUILT_IN in source) refuse(name, parameter, 'a source, not an operator', source);
    if (/Generator/.test(source.constructor.name))
      refuse(name, parameter, 'the result of calling a generator function', source);
    return pinged(source as SourceFunction<T>);
  }
  const recipe = recognise(typeof source === 'string' ? Object(source) : source);
  return (recipe ?? refuse(name, parameter, 'an iterable, stream, promise or observable', source)) as Recipe<T>;
}
