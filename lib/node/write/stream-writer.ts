import type { Writable } from 'node:stream';
import { nextTurn, now } from '../../base/host.js';
import { ignore } from '../../base/promises.js';
import { at } from '../../base/timers.js';

const CHECK_PERIOD = 10;

/**
 * Writes to a Node stream, and reports when each text has been handled. Node's own streams report that with the
 * callback of `write`. Middleware and loggers often drop the callback, since `pipeline` does not use it. So until a
 * stream has called back once, its `drain` event or its empty buffer counts as well.
 */
export class StreamWriter {
  readonly #stream: NodeJS.WritableStream;
  readonly #onError: (error: Error) => void;
  #callsBack = false;
  #stopWatching: () => void = ignore;

  constructor(stream: NodeJS.WritableStream, onError: (error: Error) => void) {
    this.#stream = stream;
    this.#onError = onError;
  }

  /** Only one write may be under way. `onWritten` can be called more than once. */
  write(text: string, onWritten: () => void): void {
    this.#stopWatching();
    const hasRoom = this.#stream.write(text, error => {
      this.#callsBack = true;
      if (error) this.#onError(error);
      else onWritten();
    });
    if (this.#callsBack) return;
    // As for `pipe`, only `false` means that the stream is full. Some wrappers return nothing.
    const isFull = hasRoom === false;
    this.#stopWatching = isFull ? watchDrain(this.#stream, onWritten) : watchBuffer(this.#stream, onWritten);
  }

  close(): void {
    this.#stopWatching();
  }
}

/** Returns a function that stops watching. */
function watchDrain(stream: NodeJS.WritableStream, onDrain: () => void): () => void {
  // The `compression` middleware hands the listener on to a stream of its own, which it returns.
  const holder = stream.on('drain', onDrain) ?? stream;
  return () => holder.removeListener('drain', onDrain);
}

/** `drain` fires only after the buffer was full, so this polls until it is empty. Returns a function that stops it. */
function watchBuffer(stream: NodeJS.WritableStream, onEmpty: () => void): () => void {
  let isWatching = true;
  let cancelTimer: () => void = ignore;
  const check = (): void => {
    if (!isWatching) return;
    const { writableLength, writableCorked } = stream as Partial<Writable>;
    // A corked stream keeps its buffer until it is ended, so waiting for it would never finish.
    if (!writableLength || writableCorked) onEmpty();
    else cancelTimer = at(now() + CHECK_PERIOD, check);
  };
  nextTurn(check);
  return () => {
    isWatching = false;
    cancelTimer();
  };
}
