import { fstatSync } from 'node:fs';
import { finished } from 'node:stream';
import { isFunction } from '../../base/checks.js';
import { DONE, failure, type Outcome, rethrow } from '../../base/outcome.js';
import { ignore } from '../../base/promises.js';
import type { Resource } from '../../kit/scope.js';
import { codeOf } from '../file-errors.js';
import { registerAppend } from '../own-appends.js';
import type { Destination, PrintFirst } from './destination.js';
import { firstTextFor } from './stream-starts.js';
import { StreamWriter } from './stream-writer.js';

/** A Node writable stream. It is ended on success and destroyed on failure, unless it is to stay open. */
export class WritableDestination implements Destination {
  readonly ready = Promise.resolve();
  readonly #stream: NodeJS.WritableStream & { destroy?(): void };
  readonly #writer: StreamWriter;
  readonly #isStandardStream: boolean;
  readonly #appends: boolean;
  readonly #staysOpen: boolean;
  readonly #unwatch: () => void;
  readonly #appending?: Resource;
  #outcome?: Outcome;
  #onOutcome: () => void = ignore;
  #writing = false;
  #ending = false;

  /** `onGone` is called when the stream fails or ends, which can happen between writes. */
  constructor(stream: NodeJS.WritableStream, append: boolean, onGone: () => void) {
    this.#stream = stream;
    const { fd } = stream as { fd?: unknown };
    // In a worker thread, the standard streams have no descriptor.
    this.#isStandardStream = fd === 1 || fd === 2 || stream === process.stdout || stream === process.stderr;
    if (typeof fd === 'number' && fd >= 0) this.#appending = registerAppend(fstatSync(fd));
    this.#appends = append;
    this.#staysOpen = append || this.#isStandardStream;
    this.#writer = new StreamWriter(stream, error => this.#settle(error));
    this.#unwatch = finished(stream, { readable: false }, error => {
      if (error || this.#ending) this.#settle(error);
      else this.#settle(new Error('The output was ended before all lines were written'));
      onGone();
    });
  }

  async write(text: string): Promise<boolean> {
    this.#writing = true;
    await new Promise<void>(resolve => {
      this.#onOutcome = resolve;
      this.#writer.write(text, resolve);
      flushResponse(this.#stream);
    });
    this.#writing = false;
    rethrow(this.#outcome);
    return !this.#outcome;
  }

  async writeFirst(print: PrintFirst): Promise<boolean> {
    const text = firstTextFor(this.#stream, this.#appends, print);
    return text ? this.write(text) : true;
  }

  async commit(): Promise<void> {
    if (!this.#staysOpen && !this.#outcome) {
      await new Promise<void>(resolve => {
        this.#onOutcome = resolve;
        this.#ending = true;
        this.#stream.end();
      });
    }
    rethrow(this.#outcome);
  }

  close(): void {
    this.#appending?.close();
    this.#writer.close();
    // After a failure, a destroy or a pending write, an `error` event may still come, so its listener has to stay.
    if (this.#outcome) return;
    if (!this.#staysOpen) this.#stream.destroy?.();
    else if (!this.#writing) this.#unwatch();
  }

  #settle(error: unknown): void {
    // A broken pipe on standard output is no failure: the next program has read all it wants, as with `| head`.
    const isNormalEnd = !error || (this.#isStandardStream && codeOf(error) === 'EPIPE');
    this.#outcome ??= isNormalEnd ? DONE : failure(error);
    this.#onOutcome();
  }
}

/** Middleware that compresses an HTTP response holds text back until the `flush` that it adds is called. */
function flushResponse(stream: object): void {
  if ('setHeader' in stream && 'flush' in stream && isFunction(stream.flush)) stream.flush();
}
