import { close, closeSync, constants, fstatSync, type FSWatcher, openSync, type Stats, statSync, watch } from 'node:fs';
import { basename, dirname } from 'node:path';
import { now } from '../../base/host.js';
import { ignore } from '../../base/promises.js';
import { at } from '../../base/timers.js';
import type { Scope } from '../../kit/scope.js';
import { codeOf } from '../file-errors.js';
import { isSameFile } from '../own-appends.js';

export const POLL_PERIOD = 100;

export interface OpenFile {
  readonly descriptor: number;
  /** As it was when it was opened. */
  readonly stats: Stats;
  /** The greatest size that it has been seen to have since the follower last set this. */
  largestSize: number;
}

export const sizeOf = (file: OpenFile): number => fstatSync(file.descriptor).size;

/**
 * The files that have stood at a path, oldest first. Each is opened as soon as it is seen, however far behind the
 * reader is, so that a second rotation cannot take one away.
 */
export class Successors {
  readonly files: OpenFile[] = [];
  /** Counts the signs that a file may have changed. */
  changes = 0;
  /** Why the path cannot be opened just now. */
  fault?: unknown;
  /** The read that is under way. Closing its descriptor meanwhile could send it to another file. */
  reading: Promise<unknown> = Promise.resolve();
  readonly #path: string;
  readonly #scope: Scope;
  /** The file that is at the path now. */
  #present?: Stats;
  #watcher?: FSWatcher;
  #cancel: () => void = ignore;

  constructor(scope: Scope, path: string) {
    this.#path = path;
    this.#scope = scope;
    scope.hold(this);
    try {
      const onChange = (_: string, name: string | null): void => {
        if (name === basename(path)) this.#look();
      };
      this.#watcher = watch(dirname(path), onChange).on('error', ignore);
    } catch {
      // Watching only makes it prompt. Polling also covers a folder that is not there yet, and network disks.
    }
    this.#poll();
  }

  /**
   * Whether the oldest file can be left once it is read. A writer keeps to it until it reopens the path, which shows when
   * a newer file has something in it. A deleted file is left too, since holding it open keeps its disk space in use.
   */
  isOldestSpent(): boolean {
    const [oldest, ...newer] = this.files;
    return this.#isDeleted(oldest) || newer.some(file => sizeOf(file) > 0);
  }

  dropOldest(): void {
    close(this.files.shift()!.descriptor, ignore);
  }

  async close(): Promise<void> {
    this.#cancel();
    this.#watcher?.close();
    await this.reading.catch(ignore);
    for (const { descriptor } of this.files.splice(0)) closeSync(descriptor);
  }

  #poll(): void {
    this.#cancel = at(now() + POLL_PERIOD, () => this.#poll());
    this.#look();
  }

  /** Some file systems count no links even for a file that is there, so the path has its say too. */
  #isDeleted(file: OpenFile): boolean {
    return !isSameFile(file.stats, this.#present) && fstatSync(file.descriptor).nlink === 0;
  }

  /** While a writer keeps to the oldest file, each rotation leaves an empty one behind it. */
  #dropEmptyDeleted(): void {
    for (const file of this.files.slice(1)) {
      if (!this.#isDeleted(file) || sizeOf(file) > 0) continue;
      this.files.splice(this.files.indexOf(file), 1);
      close(file.descriptor, ignore);
    }
  }

  #look(): void {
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
