import { Buffer } from 'node:buffer';
import { read as readWithCallback } from 'node:fs';
import { promisify } from 'node:util';
import { now } from '../../base/host.js';
import type { Values } from '../../kit/generate.js';
import type { Scope } from '../../kit/scope.js';
import { markIn } from '../byte-order-marks.js';
import { explain } from '../file-errors.js';
import { GZIP, startsWith } from '../formats.js';
import { HoleFilter } from './holes.js';
import { isCarriageReturnBefore, pastLastLine, type Skipping } from './old-lines.js';
import { POLL_PERIOD, sizeOf, Successors } from './successors.js';
import type { TextLayout } from './text-layout.js';

const readAt = promisify(readWithCallback);
const BLOCK_LENGTH = 64 * 1024;

/** Each read repeats this many bytes of the last. If they differ, the file was truncated, even if it has regrown. */
const OVERLAP = 1024;

/** Milliseconds before an unreadable path gets a warning. A rotation often sets a new file's owner a moment late. */
const WARNING_DELAY = 5000;

/** An offset in a file, with the last bytes before it. */
interface Place {
  readonly position: number;
  readonly seen: Buffer;
}

const START: Place = { position: 0, seen: Buffer.alloc(0) };

/** Thrown when a file is truncated before all of it was read, so that its unfinished line is dropped. */
export class CutShort extends Error {}

/** Follows a path through rotation and truncation. After each of those, call `readCurrentFile` again. */
export class Follower {
  readonly skipping: Skipping = { isReplaying: false, endedInCarriageReturn: false };
  readonly #scope: Scope;
  readonly #attempted: string;
  readonly #successors: Successors;
  readonly #holes: HoleFilter;
  readonly #layout: TextLayout;
  /** With `from: 'end'`, the size of the file at the start. It is 0 once those old lines have been skipped. */
  #oldSize = 0;
  #warnAt?: number;

  constructor(scope: Scope, path: string, attempted: string, layout: TextLayout, fromEnd: boolean) {
    this.#scope = scope;
    this.#attempted = attempted;
    this.#layout = layout;
    this.#holes = new HoleFilter(layout);
    this.#successors = new Successors(scope, path);
    if (this.#successors.fault) throw explain(attempted, this.#successors.fault);
    if (fromEnd) this.#oldSize = this.#successors.files[0]?.stats.size ?? 0;
  }

  /**
   * Yields the bytes of the current file. Ends when it is truncated, or is fully read after a rotation or a deletion.
   */
  async *readCurrentFile(): Values<Buffer> {
    const { files } = this.#successors;
    while (!files.length) await this.#waitForChange(this.#successors.changes);
    this.#holes.restart();
    this.skipping.endedInCarriageReturn = false;
    let { position, seen } = this.#oldSize ? yield* this.#skip(this.#oldSize) : START;
    this.#oldSize = 0;
    // Whether the file is known to have had bytes that are not read yet.
    let isBehind = false;
    let isFinalRead = false;
    for (;;) {
      const { changes } = this.#successors;
      const block = await this.#read(position - seen.length, seen.length + BLOCK_LENGTH);
      const wasTruncated = !block.subarray(0, seen.length).equals(seen);
      if (wasTruncated && isBehind) throw new CutShort();
      if (wasTruncated) return;
      const fresh = block.subarray(seen.length);
      position += fresh.length;
      seen = block.subarray(-OVERLAP);
      isBehind = false;
      if (fresh.length) {
        isBehind = yield* this.#emit(fresh, position);
        isFinalRead = false;
      } else if (isFinalRead) {
        this.#successors.dropOldest();
        return;
      } else if (this.#successors.canLeaveOldest()) {
        // With several writers, some still write to the old file for a moment after the first has moved to the new one.
        await this.#scope.sleepUntil(now() + POLL_PERIOD);
        isFinalRead = true;
      } else {
        await this.#waitForChange(changes);
      }
    }
  }

  /** Yields `bytes`, which end at `position`. Returns whether the file has, or may have had, more bytes after them. */
  async *#emit(bytes: Buffer, position: number): AsyncGenerator<Buffer, boolean> {
    const [file] = this.#successors.files;
    file.largestSize = sizeOf(file);
    // If the file is already shorter, it was truncated during or after the read, which may have come back incomplete.
    const mayBeCut = file.largestSize < position;
    yield this.#holes.filter(bytes);
    return mayBeCut || file.largestSize > position;
  }

  /**
   * Skips the whole lines in the first `size` bytes, by searching backwards for a line end. Returns where to read next.
   */
  async *#skip(size: number): AsyncGenerator<Buffer, Place> {
    const start = await this.#read(0, 4);
    if (startsWith(start, GZIP)) return yield* this.#replay(size);
    const codec = this.#layout.codecOf(start);
    for (let end = size; end > 0; end -= BLOCK_LENGTH) {
      // Blocks overlap, since a separator can lie across the edge of one. They start at a whole code unit.
      const from = Math.max(end - BLOCK_LENGTH - OVERLAP - (end % codec.width), 0);
      const block = await this.#read(from, end - from);
      // If the file has been truncated since the start, all that it holds now is new.
      if (block.length < end - from) break;
      const past = pastLastLine(block, codec, this.#layout.separator);
      if (!past) continue;
      this.skipping.endedInCarriageReturn = isCarriageReturnBefore(block, past, codec);
      // The byte-order mark is not skipped, since the decoder is chosen by it.
      yield this.#holes.filter(markIn(start));
      return { position: from + past, seen: block.subarray(0, past).subarray(-OVERLAP) };
    }
    return START;
  }

  /**
   * Gzip can be unpacked only from its start. So this yields the old bytes too, and `withoutOldLines` drops their
   * lines.
   */
  async *#replay(size: number): AsyncGenerator<Buffer, Place> {
    let place = START;
    this.skipping.isReplaying = true;
    while (place.position < size) {
      const block = await this.#read(place.position, Math.min(BLOCK_LENGTH, size - place.position));
      if (!block.length) break;
      place = { position: place.position + block.length, seen: block.subarray(-OVERLAP) };
      yield this.#holes.filter(block);
    }
    this.skipping.isReplaying = false;
    return place;
  }

  async #waitForChange(since: number): Promise<void> {
    this.#warnOfLastingFault();
    await this.#scope.until(() => this.#successors.changes !== since);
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
    process.emitWarning(`${explain(this.#attempted, fault).message}. Following will resume as soon as it can be read`);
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
