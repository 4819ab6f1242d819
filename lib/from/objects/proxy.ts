import { expectArray } from '../../base/checks.js';
import { type Container, expectContainer } from './data.js';
import { Mirror } from './mirror.js';
import type { ObjectStream } from './object.js';

/** An object to change in place, and the stream of its states. A change on either side shows on the other. */
export interface Proxied<T> {
  proxy: T;
  rx: ObjectStream<T>;
}

function proxied<T>(name: string, target: T): Proxied<T> {
  const { proxy, rx } = new Mirror(name, target as Container);
  return { proxy, rx } as unknown as Proxied<T>;
}

/**
 * Changing `proxy`, at any depth, changes `target` and emits a fresh copy on `rx`, which is a `From.object`.
 *
 * @example
 * const { proxy, rx } = Rx.From.objectProxy({ position: { x: 0 } });
 * proxy.position.x = 5;
 * rx.last(); // => { position: { x: 5 } }
 */
export function objectProxy<T extends object>(target: T): Proxied<T> {
  expectContainer('From.objectProxy', 'target', target);
  return proxied('From.objectProxy', target);
}

/**
 * `From.objectProxy` for an array. One call of an array method is one emission.
 *
 * @example
 * const { proxy, rx } = Rx.From.arrayProxy([3, 1]);
 * const next = Rx.takeNextValue(rx);
 * proxy.push(4, 1);
 * await next; // => [3, 1, 4, 1]
 */
export function arrayProxy<T>(target: T[]): Proxied<T[]> {
  expectArray('From.arrayProxy', 'target', target);
  return proxied('From.arrayProxy', target);
}
