// The stored format of a position, which docs/scaling.md describes. Every later release must read it.
import { Buffer } from 'node:buffer';
import type { Stats } from 'node:fs';
import { type Check, refuse } from '../../base/checks.js';
import { BYTE_ORDER_MARKS } from '../../text/byte-order-marks.js';
import { hashOf } from './hash.js';

/** How many bytes at the start of a file help to tell it from others. */
export const HEAD_LENGTH = 1024;

/** A line of a file. Offsets count the bytes of the text, which for gzip are the unpacked ones. */
export interface Position {
  /** The offset of the line's first byte. */
  readonly start: number;
  /** Its length in bytes, without the line break. */
  readonly length: number;
  /** Its number, from 1. */
  readonly line: number;
  readonly lineHash: number;
  /** The hash of the bytes before the line, or of the first `HEAD_LENGTH` of them. */
  readonly headHash: number;
  /** The file's `modifiedAt` when the line was read. */
  readonly modified: number;
  /** The file's `identityOf`. With `modified`, it only decides between files that have the same content. */
  readonly identity: number;
  /** The text's byte-order mark, by `markNumber`. A file that has lost its mark is still read as it was before. */
  readonly mark: number;
  /** Whether the line had no line break yet, and so may have grown since. */
  readonly isUnfinished: boolean;
}

export const modifiedAt = (stats: Stats): number => Math.max(Math.floor(stats.mtimeMs), 0);

/** A number that a file keeps when it is renamed. The time of birth sets it apart from a later file in that inode. */
export const identityOf = ({ ino, birthtimeMs }: Pick<Stats, 'ino' | 'birthtimeMs'>): number =>
  hashOf(Buffer.from(`${ino} ${Math.floor(birthtimeMs)}`));

/** 0 for no byte-order mark, 1 for UTF-8, 2 for UTF-16LE and 3 for UTF-16BE. */
export const markNumber = (mark: Buffer): number =>
  BYTE_ORDER_MARKS.findIndex(bytes => mark.equals(Buffer.from(bytes))) + 1;

export const markBytes = (number: number): Buffer => Buffer.from(BYTE_ORDER_MARKS[number - 1] ?? []);

const PREFIX = 'p1.';
const FORM = /^p1\.[\w-]{52}$/;
const RECORD_BYTES = 39;
const RECORD_CHARACTERS = 52;

/** Where each field is in a record. */
const START = 0;
const LENGTH = 6;
const LINE = 10;
const LINE_HASH = 16;
const HEAD_HASH = 20;
const MODIFIED = 24;
const IDENTITY = 30;
const FLAGS = 34;
const CHECKSUM = 35;

/** The flags are the number of the byte-order mark, plus this for an unfinished line. */
const UNFINISHED = 4;

/** Returns `undefined` if the text is not a whole, undamaged position. */
export function parsePosition(text: string): Position | undefined {
  if (!FORM.test(text)) return undefined;
  const record = Buffer.from(text.slice(PREFIX.length), 'base64url');
  if (record.readUInt32BE(CHECKSUM) !== hashOf(record, 0, CHECKSUM)) return undefined;
  return {
    start: record.readUIntBE(START, 6),
    length: record.readUInt32BE(LENGTH),
    line: record.readUIntBE(LINE, 6),
    lineHash: record.readUInt32BE(LINE_HASH),
    headHash: record.readUInt32BE(HEAD_HASH),
    modified: record.readUIntBE(MODIFIED, 6),
    identity: record.readUInt32BE(IDENTITY),
    mark: record[FLAGS] % UNFINISHED,
    isUnfinished: record[FLAGS] >= UNFINISHED,
  };
}

export const expectPosition: Check = (name, parameter, value) => {
  if (typeof value !== 'string') refuse(name, parameter, 'a position, or undefined if there is none', value);
  if (parsePosition(value)) return;
  const version = Number(/^p(\d+)\./.exec(value)?.[1]);
  const fault = version > 1 ? 'is damaged, or is from a later release of pullrx' : 'is damaged, or is no position';
  refuse(name, parameter, `a position as it was emitted (this one ${fault})`, value.slice(0, 100), RangeError);
};

/** Records are turned into text this many at a time, which is much faster than one by one. */
const BATCH = 64;

/** Turns positions into their text. */
export class PositionWriter {
  readonly #records = Buffer.alloc(BATCH * RECORD_BYTES);
  readonly #view = new DataView(this.#records.buffer, this.#records.byteOffset, this.#records.length);
  #count = 0;
  #texts: string[] = [];

  add(position: Position): void {
    const view = this.#view;
    const at = this.#count * RECORD_BYTES;
    this.#setUint48(at + START, position.start);
    view.setUint32(at + LENGTH, position.length);
    this.#setUint48(at + LINE, position.line);
    view.setUint32(at + LINE_HASH, position.lineHash);
    view.setUint32(at + HEAD_HASH, position.headHash);
    this.#setUint48(at + MODIFIED, position.modified);
    view.setUint32(at + IDENTITY, position.identity);
    view.setUint8(at + FLAGS, position.mark + (position.isUnfinished ? UNFINISHED : 0));
    view.setUint32(at + CHECKSUM, hashOf(this.#records, at, at + CHECKSUM));
    this.#count++;
    if (this.#count === BATCH) this.#encode();
  }

  /** The text of each position that was added since the last call. */
  take(): string[] {
    this.#encode();
    const texts = this.#texts;
    this.#texts = [];
    return texts;
  }

  #setUint48(at: number, value: number): void {
    this.#view.setUint16(at, value / 2 ** 32);
    this.#view.setUint32(at + 2, value);
  }

  #encode(): void {
    const all = this.#records.toString('base64url', 0, this.#count * RECORD_BYTES);
    for (let at = 0; at < all.length; at += RECORD_CHARACTERS)
      this.#texts.push(PREFIX + all.slice(at, at + RECORD_CHARACTERS));
    this.#count = 0;
  }
}
