import { fstatSync, type FSWatcher, type Stats, statSync, watch } from 'node:fs';
import { basename, dirname } from 'node:path';
import { now } from '../../base/host.js';
import { ignore } from '../../base/promises.js';
import { at } from '../../base/timers.js';
import { codeOf } from '../file-errors.js';
import { type OpenFile, type OpenFiles, sizeOf } from '../open-files.js';
import { isSameFile } from '../own-appends.js';

/** Milliseconds between two checks of the path. */
export const POLL_PERIOD = 100;

/**
 * Watches a path, and opens each file that appears there as soon as it is seen, however far behind the reader is. So
 * a second rotation cannot take one away.
 */
export class Successors {
  /** Goes up at each check of the path. The follower waits for that before it reads again. */
  changes = 0;
  /** Why the path cannot be opened just now. */
  fault?: unknown;
  readonly #path: string;
  readonly #files: OpenFiles;
  readonly #onOpen: () => void;
  /** The file that is at the path now. */
  #present?: Stats;
  #watcher?: FSWatcher;
  #cancelTimer: () => void = ignore;

  /** `onOpen` is called after each file that is opened. */
  constructor(files: OpenFiles, path: string, onOpen: () => void) {
    this.#onOpen = onOpen;
    this.#path = path;
    this.#files = files;
    files.scope.hold(this);
    try {
      const onChange = (_: string, name: string | null): void => {
        if (name === basename(path)) this.#checkPath();
      };
      this.#watcher = watch(dirname(path), onChange).on('error', ignore);
    } catch {
      // The watcher only cuts the delay. Polling finds every change, even on a network disk or in a folder made later.
    }
    this.#poll();
  }

  /**
   * Whether the oldest file can be closed once it is read. After a rotation, a writer uses the old file until it
   * reopens the path, so we wait until a newer file has data. A deleted file is closed anyway, to free its disk space.
   */
  canLeaveOldest(): boolean {
    const [oldest, ...newer] = this.#files.list;
    return this.isDeleted(oldest) || newer.some(file => sizeOf(file) > 0);
  }

  /** Looks at the path now, and gives its file if that is open. */
  filePresent(): OpenFile | undefined {
    this.#look();
    return this.#files.find(this.#present);
  }

  close(): void {
    this.#cancelTimer();
    this.#watcher?.close();
  }

  #poll(): void {
    this.#cancelTimer = at(now() + POLL_PERIOD, () => this.#poll());
    this.#checkPath();
  }

  /** Some file systems report zero links for a file that exists, so the file must also be gone from the path. */
  isDeleted(file: OpenFile): boolean {
    return !isSameFile(file.stats, this.#present) && fstatSync(file.descriptor).nlink === 0;
  }

  /**
   * If a writer never reopens the path, each rotation makes a file that stays empty. Closes those that were deleted.
   */
  #dropEmptyDeleted(): void {
    for (const file of this.#files.list.slice(1)) {
      if (this.isDeleted(file) && sizeOf(file) === 0) this.#files.drop(file);
    }
  }

  #checkPath(): void {
    this.#look();
    this.changes++;
    this.#files.scope.notify();
  }

  #look(): void {
    this.#present = undefined;
    try {
      const stats = statSync(this.#path);
      this.#present = stats;
      if (!stats.isFile()) throw new Error('follow needs an ordinary file, not a folder, a pipe or a device');
      const known = this.#files.find(stats);
      if (known) known.largestSize = Math.max(known.largestSize, stats.size);
      else this.#files.open(this.#path);
      if (!known) this.#onOpen();
      this.#dropEmptyDeleted();
      this.fault = undefined;
    } catch (error) {
      this.fault = codeOf(error) === 'ENOENT' ? undefined : error;
    }
  }
}
