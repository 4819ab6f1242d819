// Node's `Response` and `Request` iterate their body. If a read reports the end after the body was cancelled, they close
// their Web stream a second time, where nobody can catch the error, and the process crashes. A `Stream` answers a pending
// read in just that way when it is stopped, so they get an iterator that fails such a read instead, which they ignore.
import { Stopped } from '../../base/errors.js';
import { nextTurn } from '../../base/host.js';
import { handled } from '../../base/promises.js';

function forBody(iterator: AsyncIterator<unknown>): AsyncIterableIterator<unknown> {
  let cancelled = false;
  async function read(): Promise<IteratorResult<unknown>> {
    const result = await iterator.next();
    if (!result.done) return result;
    // What ended the stream may be about to cancel the body too, as a request's signal does.
    await new Promise<void>(nextTurn);
    if (cancelled) throw new Stopped();
    return result;
  }
  return {
    next: () => handled(read()),
    return() {
      cancelled = true;
      return iterator.return!();
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}

/** If an iterator is taken from `stream` in this tick, the first is one that is safe as a body. */
export function prepareAsBody(stream: AsyncIterable<unknown>): void {
  if (Object.hasOwn(stream, Symbol.asyncIterator)) return;
  const iterate: (signal?: AbortSignal) => AsyncIterator<unknown> = stream[Symbol.asyncIterator];
  function iterateOnce(signal?: AbortSignal): AsyncIterator<unknown> {
    restore();
    return forBody(iterate.call(stream, signal));
  }
  function restore(): void {
    if (stream[Symbol.asyncIterator] === iterateOnce) Reflect.deleteProperty(stream, Symbol.asyncIterator);
  }
  Reflect.defineProperty(stream, Symbol.asyncIterator, { value: iterateOnce, writable: true, configurable: true });
  Promise.resolve().then(restore);
}
