import type { Buffer } from 'node:buffer';
import { constants, createInflateRaw, type InflateRaw } from 'node:zlib';
import type { Resource, Scope } from '../../kit/scope.js';

/** Long chunks of text save trips to the thread pool, but an inflater that waits for its reader holds up to three. */
function chunkLengthAmong(inflaters: number): number {
  if (inflaters <= 2) return 128 * 1024;
  return inflaters <= 16 ? 64 * 1024 : 16 * 1024;
}

let openInflaters = 0;

/** Node's inflater for the data of a gzip file's members, driven one write at a time. */
export class Inflater implements Resource {
  /** How much to write at once. zlib is idle between writes, but what was written is kept for a while. */
  readonly writeLength: number;
  /** zlib's error, once a write has failed. */
  fault?: Error;
  /** How many bytes of the latest write zlib took. */
  taken = 0;
  readonly #scope: Scope;
  readonly #stream: InflateRaw & { _defaultFlushFlag?: number };

  constructor(scope: Scope) {
    this.#scope = scope;
    openInflaters++;
    const chunkSize = chunkLengthAmong(openInflaters);
    this.writeLength = 4 * chunkSize;
    const stream = createInflateRaw({ chunkSize });
    // Node ends the stream whenever zlib leaves input unused, but another block or another member can follow.
    const push = stream.push.bind(stream);
    stream.push = chunk => chunk === null || push(chunk);
    this.#stream = stream.on('readable', scope.notify).on('error', error => {
      this.fault = error;
      scope.notify();
    });
  }

  /**
   * Yields the text of `bytes`. zlib leaves some of them unused only at the end of the member's data or, with
   * `stopsAtBlock`, at the end of a block.
   */
  async *write(bytes: Buffer, stopsAtBlock: boolean): AsyncGenerator<Buffer> {
    const stream = this.#stream;
    const before = stream.bytesWritten;
    // The `flush` option would hold for every write, and a log that is flushed after each line has very many blocks.
    // If a runtime ignores this property, the data is still unpacked, and only text next to damage can be lost.
    stream._defaultFlushFlag = stopsAtBlock ? constants.Z_BLOCK : constants.Z_NO_FLUSH;
    let isWritten = false;
    stream.write(bytes, error => {
      isWritten = !error;
      this.#scope.notify();
    });
    for (;;) {
      let text: Buffer | null = null;
      await this.#scope.until(() => {
        text = stream.read();
        return text !== null || isWritten || this.fault !== undefined;
      });
      if (!text) break;
      yield text;
    }
    this.taken = stream.bytesWritten - before;
  }

  /** Gets ready for the next member. */
  reset(): void {
    this.#stream.reset();
  }

  close(): void {
    openInflaters--;
    this.#stream.destroy();
  }
}
