import { close, closeSync, constants, fstatSync, type FSWatcher, openSync, type Stats, statSync, watch } from 'node:fs';
import { basename, dirname } from 'node:path';
import { now } from '../base/host.js';
import { ignore } from '../base/promises.js';
import { at } from '../base/timers.js';
import type { Scope } from '../kit/scope.js';
import { codeOf } from './file-errors.js';
import { isSameFile } from './own-appends.js';

export const POLL_PERIOD = 100;

export interface OpenFile {
  readonly descriptor: number;
  /** As it was when it was opened. */
  readonly stats: Stats;
}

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
  #watcher?: FSWatcher;
  #cancel: () => void = ignore;

  constructor(scope: Scope, path: string) {
    this.#path = path;
    this.#scope = scope;
    scope.hold(this);
    try {
      const onChange = (_: string, name: string | null): unknown => name === basename(path) && this.#look();
      this.#watcher = watch(dirname(path), onChange).on('error', ignore);
    } catch {
      // Watching only makes it prompt. Polling also covers a folder that is not there yet, and network disks.
    }
    this.#poll();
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

  #look(): void {
    try {
      const stats = statSync(this.#path);
      if (!stats.isFile()) throw new Error('follow needs an ordinary file, not a folder, a pipe or a device');
      if (!this.files.some(file => isSameFile(stats, file.stats))) {
        const descriptor = openSync(this.#path, constants.O_RDONLY | constants.O_NONBLOCK);
        this.files.push({ descriptor, stats: fstatSync(descriptor) });
      }
      this.fault = undefined;
    } catch (error) {
      this.fault = codeOf(error) === 'ENOENT' ? undefined : error;
    }
    this.changes++;
    this.#scope.notify();
  }
}
