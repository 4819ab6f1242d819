// node.ts, for a runtime that has no Node streams of its own.
import type { AnyIterator } from '../engine/iterator-feed.js';

export class NodeFace {}

export const forNode = (): undefined => undefined;

/** For the streams of packages that imitate Node's. Their iterators cannot stop in the middle of a read. */
export function readNodeStream(stream: AsyncIterable<unknown> & { destroy(): unknown }): AnyIterator<unknown> {
  const iterator = stream[Symbol.asyncIterator]();
  return {
    next: () => iterator.next(),
    return() {
      stream.destroy();
      return iterator.return?.();
    },
  };
}
