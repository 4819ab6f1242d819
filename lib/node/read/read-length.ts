// Long reads save trips to the thread pool, but a reader holds its buffers for as long as it waits, and a merge can
// have hundreds of readers. So the readers of a process share one allowance.
import type { Resource } from '../../kit/scope.js';

const SHORTEST = 32 * 1024;
const LONGEST = 512 * 1024;

/** One read of each busy reader, all together. It is exceeded only to give every reader the shortest length. */
const ALLOWANCE = 4 * LONGEST;

/** The readers that have more to read, as far as they know. One that waits for its file to grow is not among them. */
let busyReaders = 0;

/**
 * How many bytes one reader should ask for. Lengths are powers of two, so that a buffer can be used again. They start
 * small, and double while the reads come back full, up to the reader's share. Close this when the reader is done.
 */
export class ReadLength implements Resource {
  #asked = SHORTEST;
  /** The number of bytes that the latest read gave. */
  #got = SHORTEST;
  #isBusy = false;
  #isClosed = false;

  constructor() {
    this.#setBusy(true);
  }

  /** The length for the next read. */
  next(): number {
    const wanted = Math.min(2 * this.#got, ALLOWANCE / Math.max(busyReaders, 1), LONGEST);
    this.#asked = SHORTEST;
    while (2 * this.#asked <= wanted) this.#asked *= 2;
    return this.#asked;
  }

  /** Call this after each read, with the number of bytes that it gave. */
  record(bytesRead: number): void {
    this.#got = bytesRead;
    // A read can finish after its reader has left.
    if (!this.#isClosed) this.#setBusy(bytesRead >= this.#asked);
  }

  close(): void {
    this.#isClosed = true;
    this.#setBusy(false);
  }

  #setBusy(isBusy: boolean): void {
    if (isBusy !== this.#isBusy) busyReaders += isBusy ? 1 : -1;
    this.#isBusy = isBusy;
  }
}
