import { Buffer } from 'node:buffer';
import { close, constants, fstatSync, openSync, read, type Stats } from 'node:fs';
import { promisify } from 'node:util';
import type { Scope } from '../kit/scope.js';
import { explain } from './file-errors.js';
import { isSameFile } from './own-appends.js';

const readAt = promisify(read);

export interface OpenFile {
  /** Where the file was when it was opened. */
  readonly path: string;
  readonly descriptor: number;
  /** The file's stats when it was opened. */
  readonly stats: Stats;
  /** Its stats just before and just after a `BlockReader` last got bytes from it. It may be truncated in between. */
  statsBeforeRead: Stats;
  statsAtRead: Stats;
  /** The offset at which that reader has arrived. */
  readTo: number;
  /** The largest size seen since the follower last read the file. It shows whether a truncation lost unread bytes. */
  largestSize: number;
}

export const sizeOf = (file: OpenFile): number => fstatSync(file.descriptor).size;

/** The files of one log that are yet to be read, oldest first. A file that is open cannot be rotated away. */
export class OpenFiles {
  readonly list: OpenFile[] = [];
  readonly scope: Scope;
  /** How an error starts, such as "lines: cannot read app.log". */
  readonly attempted: string;
  /** No descriptor is closed while one of these is pending, since its number could be reused for another file. */
  readonly #reads = new Set<Promise<unknown>>();
  readonly #closings = new Set<Promise<unknown>>();

  constructor(scope: Scope, attempted: string) {
    this.scope = scope;
    this.attempted = attempted;
    scope.hold(this);
  }

  /** Adds the file to the end of the list. Opening does not block, even if `path` is a named pipe. */
  open(path: string): OpenFile {
    this.scope.throwIfStopped();
    const descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    const stats = fstatSync(descriptor);
    const file = { path, descriptor, stats, statsBeforeRead: stats, statsAtRead: stats, readTo: 0, largestSize: 0 };
    this.list.push(file);
    return file;
  }

  find(stats: Stats | undefined): OpenFile | undefined {
    return this.list.find(file => isSameFile(file.stats, stats));
  }

  /** Gives fewer bytes than `length` at the end of the file, and none from a file that has been dropped. */
  async read(file: OpenFile, position: number, length: number): Promise<Buffer> {
    this.scope.throwIfStopped();
    if (!this.list.includes(file)) return Buffer.alloc(0);
    const buffer = Buffer.allocUnsafe(length);
    const reading = readAt(file.descriptor, buffer, 0, length, position);
    this.#reads.add(reading);
    const { bytesRead } = await reading
      .catch(error => Promise.reject(explain(this.attempted, error)))
      .finally(() => this.#reads.delete(reading));
    this.scope.throwIfStopped();
    return buffer.subarray(0, bytesRead);
  }

  drop(file: OpenFile): void {
    if (!this.list.includes(file)) return;
    this.list.splice(this.list.indexOf(file), 1);
    // Closing a large file that has been deleted can take long, so it is done in the background.
    const closing: Promise<unknown> = Promise.allSettled(this.#reads)
      .then(() => new Promise(resolve => close(file.descriptor, resolve)))
      .then(() => this.#closings.delete(closing));
    this.#closings.add(closing);
  }

  /** Moves `first` to the front of the list, in that order. */
  putFirst(first: readonly OpenFile[]): void {
    const rest = this.list.filter(file => !first.includes(file));
    this.list.splice(0, Infinity, ...first.filter(file => this.list.includes(file)), ...rest);
  }

  async close(): Promise<void> {
    for (const file of [...this.list]) this.drop(file);
    await Promise.all(this.#closings);
  }
}
