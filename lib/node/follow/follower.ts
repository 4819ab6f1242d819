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
const BLOCK = 64 * 1024;

/** So many bytes are read again each time. That shows a file that was truncated and has grown back. */
const OVERLAP = 1024;

/** How long a path may stay unreadable with no warning. A rotation often sets the owner a moment after making a file. */
const PATIENCE = 5000;

/** An offset in a file, with the last bytes before it. */
interface Place {
  readonly position: number;
  readonly seen: Buffer;
}

const START: Place = { position: 0, seen: Buffer.alloc(0) };

/** Ends the life of a file that was truncated before all of it was read. Its unfinished line is only a piece of one. */
export class CutShort extends Error {}

/** Follows a path through rotation and truncation. Each life of a file is one run of chunks. */
export class Follower {
  readonly skipping: Skipping = { isReplaying: false, endedInCarriageReturn: false };
  readonly #scope: Scope;
  readonly #attempted: string;
  readonly #successors: Successors;
  readonly #holes: HoleFilter;
  readonly #layout: TextLayout;
  /** How many bytes of the first file were there at the start, if its lines are to be skipped and that is yet to do. */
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

  /** The bytes of the current file, until it is truncated or has been left for its successor. */
  async *life(): Values<Buffer> {
    const { files } = this.#successors;
    while (!files.length) await this.#change(this.#successors.changes);
    this.#holes.restart();
    this.skipping.endedInCarriageReturn = false;
    let { position, seen } = this.#oldSize ? yield* this.#skip(this.#oldSize) : START;
    this.#oldSize = 0;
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
        this.#successors.dropOldest();
        return;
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

  /** Passes over the lines in the first `size` bytes, and returns where reading goes on. */
  async *#skip(size: number): AsyncGenerator<Buffer, Place> {
    const start = await this.#read(0, 4);
    if (startsWith(start, GZIP)) return yield* this.#replay(size);
    const codec = this.#layout.codecOf(start);
    for (let end = size; end > 0; end -= BLOCK) {
      // Blocks overlap, since a separator can lie across the edge of one. They start at a whole code unit.
      const from = Math.max(end - BLOCK - OVERLAP - (end % codec.width), 0);
      const block = await this.#read(from, end - from);
      // If the file has been truncated since the start, all that it holds now is new.
      if (block.length < end - from) break;
      const past = pastLastLine(block, codec, this.#layout.separator);
      if (!past) continue;
      this.skipping.endedInCarriageReturn = isCarriageReturnBefore(block, past, codec);
      yield this.#holes.filter(markIn(start));
      return { position: from + past, seen: block.subarray(0, past).subarray(-OVERLAP) };
    }
    return START;
  }

  /** Gives the first `size` bytes as old ones. Gzip can be unpacked only from its start. */
  async *#replay(size: number): AsyncGenerator<Buffer, Place> {
    let place = START;
    this.skipping.isReplaying = true;
    while (place.position < size) {
      const block = await this.#read(place.position, Math.min(BLOCK, size - place.position));
      if (!block.length) break;
      place = { position: place.position + block.length, seen: block.subarray(-OVERLAP) };
      yield this.#holes.filter(block);
    }
    this.skipping.isReplaying = false;
    return place;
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
