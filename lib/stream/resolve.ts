import { isFunction, isObject, refuse } from '../base/checks.js';
import { handleIfPromise, isThenable } from '../base/promises.js';
import { LazySignal } from '../base/signals.js';
import { observed } from '../bridge/observed.js';
import { pinged, type SourceFunction } from '../bridge/pinged.js';
import { ArrayFeed } from '../engine/feed.js';
import { IteratorFeed } from '../engine/iterator-feed.js';
import { type Recipe, RECIPE } from '../engine/recipe.js';
import { oneShot, readWebStream } from './one-shot.js';
import { promised } from './promised.js';
import type { Source } from './source.js';
import { keepChildOutputs, nodeStream } from './node.js';

/** Marks the functions that `Ops` makes. They build recipes, so they are applied once rather than for each run. */
export const BUILT_IN: unique symbol = Symbol.for('pullrx.operator');

/** The key by which observable libraries know each other. A polyfill can define the symbol at any time. */
export const observableKey = (): PropertyKey => (Symbol as { observable?: symbol }).observable ?? '@@observable';

// Duck typing has no types to go by: each use of a member follows the check that it is there.
// eslint-disable-next-line @typescript-eslint/no-explicit-any
type Duck = any;

/**
 * The one rule for what a source is. The iteration protocols come first, then a promise, then the observable key, and
 * a bare `subscribe` or `next` last, since many objects have a `next` that means something else.
 */
export function recognise(source: Duck): Recipe | undefined {
  if (!isObject(source as unknown)) return undefined;
  if (source[RECIPE]) return source[RECIPE];
  if (Array.isArray(source)) return listed(source);
  if (isFunction(source.getReader)) return oneShot(source, 'Web stream', () => readWebStream(source), true);
  const hasNext = isFunction(source.next);
  if (source[Symbol.asyncIterator]) {
    if ([source.pipe, source.read, source.destroy].every(isFunction)) return nodeStream(source);
    if (hasNext) return oneShot(source, 'iterator', () => source[Symbol.asyncIterator]());
    return {
      name: 'iterable',
      open(wake) {
        const stop = new LazySignal();
        return new IteratorFeed(source[Symbol.asyncIterator](stop.signal), wake, true, () => stop.abort());
      },
    };
  }
  if (source[Symbol.iterator]) {
    if (hasNext && source[Symbol.iterator]() === source) return oneShot(source, 'iterator', () => source);
    return { name: 'iterable', open: wake => new IteratorFeed(source[Symbol.iterator](), wake, false) };
  }
  if (isFunction(source.then)) return handleIfPromise(source) ? promised(source) : listed([source], 'promise');
  const observe = source[observableKey()] ?? source['@@observable'];
  if (isFunction(observe)) return observed(() => observe.call(source) as Duck, true);
  if (isFunction(source.subscribe)) return observed(() => source, false);
  return hasNext ? oneShot(source, 'iterator', () => source) : undefined;
}

function listed(values: readonly unknown[], name = 'array'): Recipe {
  // In a list of promises, a later one can reject before its turn, and must not count as unhandled.
  if (isThenable(values[0])) values.forEach(handleIfPromise);
  keepChildOutputs(values);
  return { name, open: () => new ArrayFeed(values) };
}

/** Turns any source into a recipe, reading nothing. */
export function resolve<T>(name: string, source: Source<T>, parameter = 'source'): Recipe<T> {
  if (isFunction(source)) {
    // Both are likely mistakes. Taken as a `From.func`, they would wait for a ping, and look like a hang.
    if (BUILT_IN in source) refuse(name, parameter, 'a source, not an operator', source);
    if (/Generator/.test(source.constructor.name))
      refuse(name, parameter, 'the result of calling a generator function', source);
    return pinged(source as SourceFunction<T>);
  }
  const recipe = recognise(typeof source === 'string' ? Object(source) : source);
  return (recipe ?? refuse(name, parameter, 'an iterable, stream, promise or observable', source)) as Recipe<T>;
}
