// A `Stream` has `pipe` and `on`, so Node and its libraries treat it as a readable stream. This file adds the other
// members that they use. `read` is left out on purpose: without it, Node wraps the stream and other libraries iterate
// it. No member calls another through `this`, because a program may have put a property of its own under that name.
import type { Writable } from 'node:stream';
import { describe, isFunction, isObject, refuse } from '../../base/checks.js';
import { nodeProcess } from '../../base/host.js';
import { type Recipe, RECIPE } from '../../engine/recipe.js';
import { stagesOf } from '../stages.js';
import { prepareAsBody } from './body.js';
import { Consumers } from './consumers.js';
import type { EventName, Listener, ListenerOptions, Wrapper } from './listeners.js';
import type { Session } from './session.js';

const consumers = new WeakMap<object, Consumers>();

const recipeOf = (stream: object): Recipe => (stream as Record<symbol, Recipe>)[RECIPE];

function consumersOf(stream: object): Consumers {
  const recipe = recipeOf(stream);
  if (!consumers.has(recipe)) consumers.set(recipe, new Consumers(recipe));
  return consumers.get(recipe)!;
}

function listen<S extends object>(stream: S, event: EventName, listener: Listener, options: ListenerOptions = {}): S {
  consumersOf(stream).listen(stream, event, listener, options);
  return stream;
}

const sessionsOf = (stream: object): Session[] => consumersOf(stream).all();

const wrappersOf = (stream: object, event: EventName): Wrapper[] =>
  sessionsOf(stream).flatMap(({ listeners }) => listeners.of(event));

/** Defines a property that can be assigned to, and that `for…in` does not list. */
function defineHidden(prototype: object, name: string, value: unknown): void {
  Object.defineProperty(prototype, name, { value, writable: true, configurable: true });
}

let isComplete = false;

/** Finishes the prototype. This waits until the first stream is made, so that importing the package stays quick. */
function complete(prototype: object): void {
  isComplete = true;
  defineHidden(prototype, 'readable', true);
  defineHidden(prototype, 'readableObjectMode', true);
  const node = nodeProcess()?.getBuiltinModule('node:stream');
  if (!node) return;
  // Koa, node-fetch and others recognise a stream by `instanceof` Node's `Stream`.
  Object.setPrototypeOf(prototype, node.Stream.prototype);
  // Node's own members are enumerable, and would be taken for the properties of each stream.
  for (const name in prototype) defineHidden(prototype, name, Reflect.get(prototype, name));
}

class Face {
  constructor() {
    if (!isComplete) complete(Face.prototype);
  }

  /** `Response` and `Request` read this just before they iterate their body, which is how they are recognised. */
  get locked(): unknown {
    if (recipeOf(this)) prepareAsBody(this as unknown as AsyncIterable<unknown>);
    return undefined;
  }

  set locked(value: unknown) {
    Object.defineProperty(this, 'locked', { value, writable: true, enumerable: true, configurable: true });
  }

  // Node sets this on a stream that it has destroyed, and never uses that stream again. A `Stream` can be run again, so
  // the mark is ignored.
  set [Symbol.for('nodejs.stream.destroyed')](_: unknown) {}

  addListener(event: EventName, listener: Listener): this {
    return listen(this, event, listener);
  }

  prependListener(event: EventName, listener: Listener): this {
    return listen(this, event, listener, { first: true });
  }

  once(event: EventName, listener: Listener): this {
    return listen(this, event, listener, { once: true });
  }

  prependOnceListener(event: EventName, listener: Listener): this {
    return listen(this, event, listener, { once: true, first: true });
  }

  removeListener(event: EventName, listener: Listener): this {
    consumersOf(this).unlisten(event, listener);
    return this;
  }

  off(event: EventName, listener: Listener): this {
    consumersOf(this).unlisten(event, listener);
    return this;
  }

  removeAllListeners(event?: EventName): this {
    for (const { listeners } of sessionsOf(this)) listeners.clear(event);
    return this;
  }

  listeners(event: EventName): Listener[] {
    return wrappersOf(this, event).map(wrapper => wrapper.listener);
  }

  rawListeners(event: EventName): Listener[] {
    return wrappersOf(this, event).map(wrapper => (wrapper.once ? wrapper : wrapper.listener));
  }

  listenerCount(event: EventName, listener?: Listener): number {
    const wrappers = wrappersOf(this, event);
    if (!listener) return wrappers.length;
    return wrappers.filter(wrapper => wrapper === listener || wrapper.listener === listener).length;
  }

  eventNames(): EventName[] {
    return [...new Set(sessionsOf(this).flatMap(({ listeners }) => listeners.events()))];
  }

  /** Calls the listeners, and does nothing to a run. As in Node, an error that nobody listens for is thrown. */
  emit(event: EventName, ...parameters: unknown[]): boolean {
    const wrappers = wrappersOf(this, event);
    if (event === 'error' && !wrappers.length) {
      const [cause] = parameters;
      throw cause instanceof Error ? cause : new Error(`Nobody listens for the error ${describe(cause)}`, { cause });
    }
    for (const wrapper of wrappers) wrapper(...parameters);
    return wrappers.length > 0;
  }

  pause(): this {
    consumersOf(this).pause();
    return this;
  }

  resume(): this {
    consumersOf(this).resume();
    return this;
  }

  unpipe(destination?: Writable): this {
    for (const { readable } of sessionsOf(this)) readable.unpipe(destination);
    return this;
  }

  destroy(error?: Error): this {
    consumersOf(this).destroy(error);
    return this;
  }

  setEncoding(): never {
    return refuse('setEncoding', 'the stream', 'wrapped in Readable.from(stream, { objectMode: false })', this);
  }

  unshift(): never {
    return refuse('unshift', 'the stream', 'wrapped in Readable.from(stream)', this);
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `Stream { ${stagesOf(recipeOf(this))} }`;
  }
}

/** The base of `Stream`. Its members are for Node, and are left out of the types. */
export const NodeFace: new () => object = Face;

/**
 * Handles a call of `on` or `pipe` in Node's form: `on(event, listener)` or `pipe(destination)`. Returns what Node
 * would, or `undefined` if the call has another form.
 */
export function forNode(stream: object, first: unknown, second: unknown): unknown {
  const isEventName = typeof first === 'string' || typeof first === 'symbol';
  if (isEventName && isFunction(second)) return listen(stream, first, second);
  if (!isObject(first) || !isFunction(first.write) || !isFunction(first.on)) return undefined;
  consumersOf(stream).pipe(first as unknown as Writable, second as { end?: boolean });
  return first;
}
