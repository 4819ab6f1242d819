// Replaces node.ts in a runtime that has no Node streams of its own.
import type { AnyIterator } from '../engine/iterator-feed.js';
import type { Recipe } from '../engine/recipe.js';
import { oneShot } from './one-shot.js';

export class NodeFace {}

export const forNode = (): undefined => undefined;

export function keepChildOutput(): void {}

export function keepChildOutputs(): void {}

/**
 * Reads a stream from a package that imitates Node's. Its iterator cannot stop during a read, so `return` destroys the
 * stream first.
 */
export function readImitation(stream: Imitation): AnyIterator<unknown> {
  const iterator = stream[Symbol.asyncIterator]();
  return {
    next: () => iterator.next(),
    return() {
      stream.destroy();
      return iterator.return?.();
    },
  };
}

export const nodeStream = (stream: Imitation): Recipe =>
  oneShot(stream, 'Node stream', () => readImitation(stream), true);

type Imitation = AsyncIterable<unknown> & { destroy(): unknown };
