import type { Buffer } from 'node:buffer';
import { now } from '../../base/host.js';
import { ignore } from '../../base/promises.js';
import { explain } from '../file-errors.js';
import type { OpenFile, OpenFiles } from '../open-files.js';
import { BlockReader, CutShort, type Place } from './block-reader.js';
import { POLL_PERIOD, Successors } from './successors.js';

/** Milliseconds before an unreadable path gets a warning. A rotation often sets a new file's owner a moment late. */
const WARNING_DELAY = 5000;

/** Why a file has no more bytes for now. A truncated file is to be read again from its top. */
export type FileEnding = 'left' | 'truncated';

/**
 * Follows a path through rotation and truncation. It reads any `files` that are open already, and adds each file that
 * appears at the path.
 */
export class Follower {
  readonly #files: OpenFiles;
  readonly #successors: Successors;
  #warnAt?: number;

  constructor(files: OpenFiles, path: string, onOpen: () => void = ignore) {
    this.#files = files;
    this.#successors = new Successors(files, path, onOpen);
    if (this.#successors.fault) throw explain(files.attempted, this.#successors.fault);
  }

  /** Checks `isOver` now, and after each look at the path. */
  async waitUntil(isOver: () => boolean): Promise<void> {
    while (!isOver()) await this.#waitForChange(this.#successors.changes);
  }

  /** The file that is at the path now, unless there is none or it cannot be opened. */
  filePresent(): OpenFile | undefined {
    return this.#successors.filePresent();
  }

  isDeleted(file: OpenFile): boolean {
    return this.#successors.isDeleted(file);
  }

  /**
   * Yields the bytes of the oldest file from `place` on. Ends when the file is truncated, or is fully read after a
   * rotation or a deletion. `beforeWaiting` is called whenever there is nothing to do but wait, and may throw.
   */
  async *readOldest(place: Place, beforeWaiting: () => void = ignore): AsyncGenerator<Buffer, FileEnding> {
    const [file] = this.#files.list;
    const reader = new BlockReader(this.#files, file, place);
    // Whether the file is known to have had bytes that are not read yet.
    let isBehind = false;
    let isFinalRead = false;
    for (;;) {
      const { changes } = this.#successors;
      const bytes = await reader.read();
      if (!bytes && isBehind) throw new CutShort();
      if (!bytes) return 'truncated';
      isBehind = false;
      if (bytes.length) {
        file.largestSize = file.statsAtRead.size;
        // If the file is already shorter, it was truncated during or after the read, which may have come back
        // incomplete.
        const mayBeCut = file.largestSize < reader.offset;
        yield bytes;
        isBehind = mayBeCut || file.largestSize > reader.offset;
        isFinalRead = false;
      } else if (isFinalRead) {
        return 'left';
      } else if (this.#successors.canLeaveOldest()) {
        // With several writers, some still write to the old file for a moment after the first has moved to the new one.
        await this.#files.scope.sleepUntil(now() + POLL_PERIOD);
        isFinalRead = true;
      } else {
        beforeWaiting();
        await this.#waitForChange(changes);
      }
    }
  }

  async #waitForChange(since: number): Promise<void> {
    this.#warnOfLastingFault();
    await this.#files.scope.until(() => this.#successors.changes !== since);
  }

  /** Warns once if the path stays unreadable. Following goes on, but somebody may have to fix the permissions. */
  #warnOfLastingFault(): void {
    const { fault } = this.#successors;
    if (!fault) {
      this.#warnAt = undefined;
      return;
    }
    this.#warnAt ??= now() + WARNING_DELAY;
    if (now() < this.#warnAt) return;
    this.#warnAt = Infinity;
    const { message } = explain(this.#files.attempted, fault);
    process.emitWarning(`${message}. Following will resume as soon as it can be read`);
  }
}
