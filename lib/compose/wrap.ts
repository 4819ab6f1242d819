import { RECIPE, view } from '../engine/recipe.js';
import { resolve } from '../stream/resolve.js';
import type { Source } from '../stream/source.js';
import { bindOnUse, Stream } from '../stream/stream.js';
import type { Wrapped } from './wrapped.js';
import * as sinks from '../sinks/index.js';
import * as Ops from './ops.js';

type Untyped = (...parameters: unknown[]) => unknown;

// The methods are made from `Ops` and the sinks, so the forms cannot drift apart. `Wrapped` has their types.
function defineMethods(): typeof Stream {
  class WrappedStream<T> extends Stream<T> {}
  const define = (name: string, value: Untyped): unknown =>
    Object.defineProperty(WrappedStream.prototype, name, { value, writable: true, configurable: true });
  for (const [name, operator] of Object.entries(Ops)) {
    define(name, function (this: unknown, ...parameters) {
      return rewrap(((operator as Untyped)(...parameters) as Untyped)(this));
    });
  }
  for (const [name, sink] of Object.entries(sinks)) {
    define(name, function (this: unknown, ...parameters) {
      return (sink as Untyped)(this, ...parameters);
    });
  }
  bindOnUse(WrappedStream.prototype, [...Object.keys(Ops), ...Object.keys(sinks)]);
  return WrappedStream;
}

/** Made at the first `wrap`, so that importing the package does not pay for it. */
let WrappedStream: typeof Stream;

/** Wraps an operator's result: a stream, or an array or an object of branches. */
function rewrap(result: unknown): unknown {
  if (result instanceof Stream) return Object.assign(new WrappedStream(result[RECIPE]), result);
  if (Array.isArray(result)) return result.map(rewrap);
  return Object.fromEntries(Object.entries(result as object).map(([label, branch]) => [label, rewrap(branch)]));
}

/**
 * A stream with a method for each operator and sink, for those who prefer to chain.
 *
 * @example
 * await Rx.wrap([1, 2, 3]).sum().chunk({ quantity: 2 }).toArray(); // => [[1, 3], [6]]
 */
export function wrap<T>(source: Source<T>): Wrapped<T> {
  WrappedStream ??= defineMethods();
  return new WrappedStream(view(resolve('wrap', source))) as Wrapped<T>;
}
