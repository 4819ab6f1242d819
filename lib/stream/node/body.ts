// Works around a crash in Node's `Response` and `Request`, which iterate their body. If a read reports the end after
// the body was cancelled, they close their Web stream a second time, and that throws where nobody can catch it. A
// stopped `Stream` ends a pending read in just that way. So they get an iterator that rejects such a read, which they
// ignore.
import { Stopped } from '../../base/errors.js';
import { nextTurn } from '../../base/host.js';
import { handled } from '../../base/promises.js';

function forBody(iterator: AsyncIterator<unknown>): AsyncIterableIterator<unknown> {
  let cancelled = false;
  async function read(): Promise<IteratorResult<unknown>> {
    const result = await iterator.next();
    if (!result.done) return result;
    // Whatever ended the stream, such as a request's signal, may be about to cancel the body too. Wait a turn to see.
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

/** Makes the next iterator of `stream` one that is safe as a body, provided that it is taken in this tick. */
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
