import { Buffer } from 'node:buffer';
import { read as readWithCallback } from 'node:fs';
import { promisify } from 'node:util';
import { now } from '../base/host.js';
import type { Values } from '../kit/generate.js';
import type { Scope } from '../kit/scope.js';
import { markOf } from './codecs.js';
import { explain } from './file-errors.js';
import { HoleFilter } from './holes.js';
import { POLL_PERIOD, sizeOf, Successors } from './successors.js';
import type { TextLayout } from './text-layout.js';

const readAt = promisify(readWithCallback);
const BLOCK = 64 * 1024;

/** So many bytes are read again each time. That shows a file that was truncated and has grown back. */
const OVERLAP = 1024;

/** How long a path may stay unreadable with no warning. A rotation often sets the owner a moment after making a file. */
const PATIENCE = 5000;

/** Ends the life of a file that was truncated before all of it was read. Its unfinished line is only a piece of one. */
export class CutShort extends Error {}

/** Follows a path through rotation and truncation. Each life of a file is one run of chunks. */
export class Follower {
  readonly #scope: Scope;
  readonly #attempted: string;
  readonly #successors: Successors;
  readonly #holes: HoleFilter;
  /** The bytes that end a line in a file that starts with `start`. Set while what is there has yet to be skipped. */
  #lineEnd?: (start: Buffer) => Buffer;
  #warnAt?: number;

  constructor(scope: Scope, path: string, attempted: string, layout: TextLayout, lineEnd?: (start: Buffer) => Buffer) {
    this.#scope = scope;
    this.#attempted = attempted;
    this.#holes = new HoleFilter(layout);
    this.#successors = new Successors(scope, path);
    if (this.#successors.fault) throw explain(attempted, this.#successors.fault);
    if (this.#successors.files.length) this.#lineEnd = lineEnd;
  }

  /** The bytes of the current file, until it is truncated or has been left for its successor. */
  async *life(): Values<Buffer> {
    const { files } = this.#successors;
    while (!files.length) await this.#change(this.#successors.changes);
    this.#holes.restart();
    let position = 0;
    if (this.#lineEnd) position = yield* this.#skip(files[0].stats.size);
    let seen = await this.#read(Math.max(position - OVERLAP, 0), Math.min(position, OVERLAP));
    let isBehind = false;
    let isLastLook = false;
    for (;;) {
      const { changes } = this.#successors;
      const block = await this.#read(position - seen.length, seen.length + BLOCK);
      const wasTruncated = !block.subarray(0, seen.length).equals(seen);
      if (wasTruncated && isBehind) throw new CutShort();
      if (wasTruncated) return;
      const fresh = block.subarray(seen.length);
      position += fresh.length;
      seen = block.subarray(-OVERLAP);
      isBehind = false;
      if (fresh.length) {
        isBehind = yield* this.#give(fresh, position);
        isLastLook = false;
      } else if (isLastLook) {
        return this.#successors.dropOldest();
      } else if (this.#successors.isOldestSpent()) {
        // Of several writers, some go on with the old file for a moment after the first has moved.
        await this.#scope.sleepUntil(now() + POLL_PERIOD);
        isLastLook = true;
      } else {
        await this.#change(changes);
      }
    }
  }

  /** Gives the bytes that were read up to `position`, and returns whether the file has had more than that. */
  async *#give(bytes: Buffer, position: number): AsyncGenerator<Buffer, boolean> {
    const [file] = this.#successors.files;
    file.largestSize = sizeOf(file);
    // If the file is shorter already, its truncation may have cut the read itself.
    const mayBeCut = file.largestSize < position;
    yield this.#holes.filter(bytes);
    return mayBeCut || file.largestSize > position;
  }

  /** Gives the byte-order mark, and returns where the line that is being written begins. */
  async *#skip(size: number): AsyncGenerator<Buffer, number> {
    const start = await this.#read(0, 4);
    const lineEnd = this.#lineEnd!(start);
    this.#lineEnd = undefined;
    for (let end = size; end > 0; end -= BLOCK) {
      const from = Math.max(end - BLOCK, 0);
      const found = (await this.#read(from, Math.min(end + lineEnd.length, size) - from)).lastIndexOf(lineEnd);
      if (found < 0) continue;
      yield this.#holes.filter(start.subarray(0, markOf(start)?.length ?? 0));
      return from + found + lineEnd.length;
    }
    return 0;
  }

  async #change(since: number): Promise<void> {
    this.#warnOfLastingFault();
    await this.#scope.until(() => this.#successors.changes !== since);
  }

  /** A path that cannot be opened is waited out, but not in silence, since it may need somebody's help. */
  #warnOfLastingFault(): void {
    const { fault } = this.#successors;
    if (!fault) {
      this.#warnAt = undefined;
      return;
    }
    this.#warnAt ??= now() + PATIENCE;
    if (now() < this.#warnAt) return;
    this.#warnAt = Infinity;
    process.emitWarning(`${explain(this.#attempted, fault).message}. It is followed again as soon as it can be read`);
  }

  async #read(position: number, length: number): Promise<Buffer> {
    this.#scope.throwIfStopped();
    const buffer = Buffer.allocUnsafe(length);
    const reading = readAt(this.#successors.files[0].descriptor, buffer, 0, length, position);
    this.#successors.reading = reading;
    const { bytesRead } = await reading.catch(error => Promise.reject(explain(this.#attempted, error)));
    this.#scope.throwIfStopped();
    return buffer.subarray(0, bytesRead);
  }
}
