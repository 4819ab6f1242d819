import { Buffer } from 'node:buffer';
import { fstatSync } from 'node:fs';
import type { OpenFile, OpenFiles } from '../open-files.js';

export const BLOCK_LENGTH = 64 * 1024;

/** Each read repeats this many bytes of the last. If they differ, the file was truncated, even if it has regrown. */
export const OVERLAP = 1024;

/** The offset to read from next, with some bytes that the file is known to hold just before or around it. */
export interface Place {
  readonly offset: number;
  readonly known: Buffer;
  readonly knownFrom: number;
}

export const START: Place = { offset: 0, known: Buffer.alloc(0), knownFrom: 0 };

/** The place just after `bytes`, which were read from the offset `from`. */
export function placeAfter(bytes: Buffer, from: number): Place {
  const offset = from + bytes.length;
  const known = bytes.subarray(-OVERLAP);
  return { offset, known, knownFrom: offset - known.length };
}

/** Thrown when a file is truncated before all of it was read, so that its unfinished line is dropped. */
export class CutShort extends Error {}

/** Reads a file from a place on, and notices if it is truncated meanwhile. */
export class BlockReader {
  readonly #files: OpenFiles;
  readonly #file: OpenFile;
  #place: Place;

  constructor(files: OpenFiles, file: OpenFile, place: Place) {
    this.#files = files;
    this.#file = file;
    this.#place = place;
  }

  get offset(): number {
    return this.#place.offset;
  }

  /** The next bytes, which are none at the end of the file. Gives `undefined` if the file has been truncated. */
  async read(length = BLOCK_LENGTH): Promise<Buffer | undefined> {
    const { offset, known, knownFrom } = this.#place;
    this.#files.scope.throwIfStopped();
    const before = fstatSync(this.#file.descriptor);
    // At a position, the known bytes include its whole line, which can be longer than a read.
    const block = await this.#files.read(this.#file, knownFrom, Math.max(offset - knownFrom + length, known.length));
    if (!block.subarray(0, known.length).equals(known)) return undefined;
    this.#place = placeAfter(block, knownFrom);
    this.#file.readTo = this.#place.offset;
    const fresh = block.subarray(offset - knownFrom);
    if (fresh.length) {
      this.#file.statsBeforeRead = before;
      this.#file.statsAtRead = fstatSync(this.#file.descriptor);
    }
    return fresh;
  }
}
