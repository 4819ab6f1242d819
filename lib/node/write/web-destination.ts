import { isFunction, isObject } from '../../base/checks.js';
import { ignore } from '../../base/promises.js';
import type { Destination, PrintFirst } from './destination.js';
import { firstTextFor } from './stream-starts.js';

/** Returns `output` if it is a Web `WritableStream`, or its writable side if it is a `TransformStream`. */
export function webStreamOf(output: unknown): WritableStream<Uint8Array> | undefined {
  const stream = isObject(output) && isObject(output.writable) ? output.writable : output;
  return isObject(stream) && isFunction(stream.getWriter) ? (stream as unknown as WritableStream) : undefined;
}

/** A Web stream of bytes. It is closed on success and aborted on failure, unless it is to stay open. */
export class WebDestination implements Destination {
  readonly ready = Promise.resolve();
  readonly #stream: WritableStream<Uint8Array>;
  readonly #writer: WritableStreamDefaultWriter<Uint8Array>;
  readonly #encoder = new TextEncoder();
  readonly #staysOpen: boolean;
  #hasFailed = false;

  /** `onGone` is called if the stream fails, which can happen between writes. */
  constructor(stream: WritableStream<Uint8Array>, append: boolean, onGone: () => void) {
    this.#stream = stream;
    this.#writer = stream.getWriter();
    this.#staysOpen = append;
    this.#writer.closed.catch(() => {
      this.#hasFailed = true;
      onGone();
    });
  }

  async write(text: string): Promise<boolean> {
    await this.#writer.write(this.#encoder.encode(text)).catch(throwReason);
    return true;
  }

  async writeFirst(print: PrintFirst): Promise<boolean> {
    const text = firstTextFor(this.#stream, this.#staysOpen, print);
    return text ? this.write(text) : true;
  }

  async commit(): Promise<void> {
    // This rejects with the stream's own error, where `close` would give a general one.
    if (this.#hasFailed) await this.#writer.closed.catch(throwReason);
    if (!this.#staysOpen) await this.#writer.close().catch(throwReason);
  }

  close(): void {
    // An abort does nothing to a stream that has closed. We do not await it, since a stuck write would block it.
    if (!this.#staysOpen) this.#writer.abort(new Error('Not all lines were written')).catch(ignore);
    this.#writer.releaseLock();
  }
}

/** A Web stream rejects with the reason that it was cancelled or aborted with, and that reason is optional. */
function throwReason(reason: unknown): never {
  throw reason ?? new Error('The output was cancelled before all lines were written');
}
