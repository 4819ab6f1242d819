import { close, closeSync, constants, fstatSync, type FSWatcher, openSync, type Stats, statSync, watch } from 'node:fs';
import { basename, dirname } from 'node:path';
import { now } from '../../base/host.js';
import { ignore } from '../../base/promises.js';
import { at } from '../../base/timers.js';
import type { Scope } from '../../kit/scope.js';
import { codeOf } from '../file-errors.js';
import { isSameFile } from '../own-appends.js';

/** Milliseconds between two checks of the path. */
export const POLL_PERIOD = 100;

export interface OpenFile {
  readonly descriptor: number;
  /** The file's stats when it was opened. */
  readonly stats: Stats;
  /** The largest size seen since the follower last read the file. It shows whether a truncation lost unread bytes. */
  largestSize: number;
}

export const sizeOf = (file: OpenFile): number => fstatSync(file.descriptor).size;

/**
 * The files that have been at a path, oldest first. Each is opened as soon as it is seen, however far behind the
 * reader is, so that a second rotation cannot take one away.
 */
export class Successors {
  readonly files: OpenFile[] = [];
  /** Goes up at each check of the path. The follower waits for that before it reads again. */
  changes = 0;
  /** Why the path cannot be opened just now. */
  fault?: unknown;
  /** The pending read, which `close` waits for. A closed descriptor's number could be reused for another file. */
  reading: Promise<unknown> = Promise.resolve();
  readonly #path: string;
  readonly #scope: Scope;
  /** The file that is at the path now. */
  #present?: Stats;
  #watcher?: FSWatcher;
  #cancelTimer: () => void = ignore;

  constructor(scope: Scope, path: string) {
    this.#path = path;
    this.#scope = scope;
    scope.hold(this);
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
    const [oldest, ...newer] = this.files;
    return this.#isDeleted(oldest) || newer.some(file => sizeOf(file) > 0);
  }

  dropOldest(): void {
    close(this.files.shift()!.descriptor, ignore);
  }

  async close(): Promise<void> {
    this.#cancelTimer();
    this.#watcher?.close();
    await this.reading.catch(ignore);
    for (const { descriptor } of this.files.splice(0)) closeSync(descriptor);
  }

  #poll(): void {
    this.#cancelTimer = at(now() + POLL_PERIOD, () => this.#poll());
    this.#checkPath();
  }

  /** Some file systems report zero links for a file that exists, so the file must also be gone from the path. */
  #isDeleted(file: OpenFile): boolean {
    return !isSameFile(file.stats, this.#present) && fstatSync(file.descriptor).nlink === 0;
  }

  /**
   * If a writer never reopens the path, each rotation makes a file that stays empty. Closes those that were deleted.
   */
  #dropEmptyDeleted(): void {
    for (const file of this.files.slice(1)) {
      if (!this.#isDeleted(file) || sizeOf(file) > 0) continue;
      this.files.splice(this.files.indexOf(file), 1);
      close(file.descriptor, ignore);
    }
  }

  #checkPath(): void {
    this.#present = undefined;
    try {
      const stats = statSync(this.#path);
      this.#present = stats;
      if (!stats.isFile()) throw new Error('follow needs an ordinary file, not a folder, a pipe or a device');
      const known = this.files.find(file => isSameFile(stats, file.stats));
      if (known) {
        known.largestSize = Math.max(known.largestSize, stats.size);
      } else {
        const descriptor = openSync(this.#path, constants.O_RDONLY | constants.O_NONBLOCK);
        this.files.push({ descriptor, stats: fstatSync(descriptor), largestSize: 0 });
      }
      this.#dropEmptyDeleted();
      this.fault = undefined;
    } catch (error) {
      this.fault = codeOf(error) === 'ENOENT' ? undefined : error;
    }
    this.changes++;
    this.#scope.notify();
  }
}
