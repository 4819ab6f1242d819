import type { Buffer } from 'node:buffer';
import { now } from '../../base/host.js';
import { explain } from '../file-errors.js';
import type { OpenFiles } from '../open-files.js';
import { BlockReader, CutShort, type Place } from './block-reader.js';
import { POLL_PERIOD, Successors } from './successors.js';

/** Milliseconds before an unreadable path gets a warning. A rotation often sets a new file's owner a moment late. */
const WARNING_DELAY = 5000;

/**
 * Follows a path through rotation and truncation. It reads any `files` that are open already, and adds each file that
 * appears at the path.
 */
export class Follower {
  readonly #files: OpenFiles;
  readonly #successors: Successors;
  #warnAt?: number;

  constructor(files: OpenFiles, path: string) {
    this.#files = files;
    this.#successors = new Successors(files, path);
    if (this.#successors.fault) throw explain(files.attempted, this.#successors.fault);
  }

  async waitForFile(): Promise<void> {
    while (!this.#files.list.length) await this.#waitForChange(this.#successors.changes);
  }

  /**
   * Yields the bytes of the oldest file from `place` on. Ends when the file is truncated. It also ends, and drops the
   * file, when that is fully read after a rotation or a deletion.
   */
  async *readOldest(place: Place): AsyncGenerator<Buffer, void> {
    const [file] = this.#files.list;
    const reader = new BlockReader(this.#files, file, place);
    // Whether the file is known to have had bytes that are not read yet.
    let isBehind = false;
    let isFinalRead = false;
    for (;;) {
      const { changes } = this.#successors;
      const bytes = await reader.read();
      if (!bytes && isBehind) throw new CutShort();
      if (!bytes) return;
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
        this.#files.drop(file);
        return;
      } else if (this.#successors.canLeaveOldest()) {
        // With several writers, some still write to the old file for a moment after the first has moved to the new one.
        await this.#files.scope.sleepUntil(now() + POLL_PERIOD);
        isFinalRead = true;
      } else {
        await this.#waitForChange(changes);
      }
    }
  }

  /** Stops watching the path, before the run is over. */
  stop(): void {
    this.#files.scope.dismiss(this.#successors);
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
