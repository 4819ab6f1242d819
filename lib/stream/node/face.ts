// A `Stream` has `pipe` and `on`, so Node and its libraries take it for a readable stream. These are the other members
// that they use. There is no `read`, which makes Node wrap the stream, and makes other libraries iterate it.
import type { Writable } from 'node:stream';
import { isFunction, isObject, refuse } from '../../base/checks.js';
import { nodeProcess } from '../../base/host.js';
import { type Recipe, RECIPE } from '../../engine/recipe.js';
import { stagesOf } from '../stages.js';
import { Consumers } from './consumers.js';
import type { Listener } from './session.js';

const consumers = new WeakMap<object, Consumers>();

const recipeOf = (stream: object): Recipe => (stream as Record<symbol, Recipe>)[RECIPE];

function consumersOf(stream: object): Consumers {
  const recipe = recipeOf(stream);
  if (!consumers.has(recipe)) consumers.set(recipe, new Consumers(recipe));
  return consumers.get(recipe)!;
}

let hasNode: boolean | undefined;

class Face {
  constructor() {
    if (hasNode !== undefined) return;
    // Koa, node-fetch and others go by `instanceof Stream`. Loading that at first use keeps the import quick.
    const node = nodeProcess()?.getBuiltinModule('node:stream');
    hasNode = !!node;
    if (node) Object.setPrototypeOf(Face.prototype, node.Stream.prototype);
  }

  get readable(): boolean {
    return true;
  }

  get readableObjectMode(): boolean {
    return true;
  }

  // Node sets this on what it has destroyed, and then never uses it again. A `Stream` can run again.
  set [Symbol.for('nodejs.stream.destroyed')](_: unknown) {}

  addListener(event: string, listener: Listener): this {
    consumersOf(this).listen(event, listener, false, this);
    return this;
  }

  prependListener(event: string, listener: Listener): this {
    return this.addListener(event, listener);
  }

  once(event: string, listener: Listener): this {
    consumersOf(this).listen(event, listener, true, this);
    return this;
  }

  removeListener(event: string, listener: Listener): this {
    for (const { readable } of consumersOf(this).all()) readable.off(event, listener);
    return this;
  }

  off(event: string, listener: Listener): this {
    return this.removeListener(event, listener);
  }

  pause(): this {
    for (const { readable } of consumersOf(this).addressed()) readable.pause();
    return this;
  }

  resume(): this {
    consumersOf(this).resume();
    return this;
  }

  unpipe(destination?: Writable): this {
    for (const { readable } of consumersOf(this).all()) readable.unpipe(destination);
    return this;
  }

  destroy(error?: Error): this {
    consumersOf(this).destroy(error);
    return this;
  }

  setEncoding(): never {
    return refuse('setEncoding', 'the stream', 'Readable.from(stream, { objectMode: false })', this);
  }

  unshift(): never {
    return refuse('unshift', 'the stream', 'Readable.from(stream)', this);
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `Stream { ${stagesOf(recipeOf(this))} }`;
  }
}

/** The base of `Stream`. Its members are for Node, and are left out of the types. */
export const NodeFace: new () => object = Face;

/** Answers a call of `on` or `pipe` that is meant for a Node stream. Gives `undefined` for any other. */
export function forNode(stream: object, first: unknown, second: unknown): unknown {
  if (!hasNode) return undefined;
  if (typeof first === 'string' && isFunction(second)) return (stream as Face).addListener(first, second);
  if (!isObject(first) || !isFunction(first.write) || !isFunction(first.on)) return undefined;
  consumersOf(stream).pipe(first as unknown as Writable, second as { end?: boolean });
  return first;
}
