import { Buffer } from 'node:buffer';
import type { Stats } from 'node:fs';
import { Queue } from '../../base/queue.js';
import type { LineObserver } from '../../text/splitter.js';
import type { Hole } from '../follow/holes.js';
import type { OpenFile } from '../open-files.js';
import { hashOf } from './hash.js';
import { HEAD_LENGTH, identityOf, markNumber, modifiedAt, type Position, PositionWriter } from './position.js';
import type { Start } from './start.js';

/** A record, with where it was found. */
export interface Located<R> {
  readonly record: R;
  readonly position: string;
  /** The number of its last line in the file at `path`. */
  readonly line: number;
  readonly path: string;
}

/** Works out the position of each line that a splitter finds in one file. */
export class Locator implements LineObserver<Uint8Array> {
  /** The position of the latest record that `locate` has seen. */
  latest?: string;
  readonly #file: OpenFile;
  readonly #writer = new PositionWriter();
  /** The holes that were taken out of the text, and that the splitter has not come to yet. */
  readonly #holes = new Queue<Hole>();
  #head: Buffer;
  /** What the positions say of the file, and the stats that this is from. */
  #dated?: { stats: Stats; modified: number; identity: number };
  #wholeHeadHash?: number;
  #mark = 0;
  /** Where the splitter is, in the bytes that it was given and the byte-order mark before them. */
  #splitterOffset = 0;
  /** What to add to that to get an offset in the file's text. */
  #shift: number;
  #line: number;
  /** The positions that a record may still need, and the number of the line before the first of them. */
  #positions: string[] = [];
  #linesLocated: number;
  readonly #repeated: Start['repeated'];
  /** The records that end on this line or before it were emitted by an earlier run. */
  #emittedThrough: number;
  #hasEnded = false;

  constructor(file: OpenFile, start?: Start) {
    this.#file = file;
    this.#head = start?.head ?? Buffer.alloc(0);
    this.#shift = start?.offset ?? 0;
    this.#line = start?.linesBefore ?? 0;
    this.#linesLocated = this.#line;
    this.#repeated = start?.repeated;
    this.#emittedThrough = start?.repeated ? start.repeated.line - 1 : 0;
    if (start) this.#mark = markNumber(start.mark);
  }

  /** The first bytes of the text, up to `HEAD_LENGTH`. */
  get head(): Buffer {
    return this.#head;
  }

  /** Call this with the bytes of the text as they are read, before any hole is taken out. */
  onBytes(bytes: Buffer): void {
    const wanted = HEAD_LENGTH - this.#head.length;
    if (wanted > 0) this.#head = Buffer.concat([this.#head, bytes.subarray(0, wanted)]);
  }

  onHole(hole: Hole): void {
    this.#holes.push(hole);
  }

  /** Call this if the text starts with a byte-order mark, which the splitter is not given. */
  onMark(mark: Buffer): void {
    this.#mark = markNumber(mark);
    this.#splitterOffset = mark.length;
  }

  onLine(chunk: Uint8Array, from: number, to: number): void {
    const holes = this.#holes;
    while (holes.length && holes.peek().offset <= this.#splitterOffset) this.#shift += holes.shift().length;
    const start = this.#splitterOffset + this.#shift;
    const length = to - from;
    this.#splitterOffset += length;
    this.#line++;
    if (this.#line === this.#repeated?.line && length === this.#repeated.length) this.#emittedThrough = this.#line;
    const { modified, identity } = this.#fileAtRead();
    this.#writer.add({
      start,
      length,
      line: this.#line,
      lineHash: hashOf(chunk, from, to),
      headHash: this.#hashOfHeadBefore(start),
      modified,
      identity,
      mark: this.#mark,
      isUnfinished: this.#hasEnded,
    });
  }

  onBreak(length: number): void {
    this.#splitterOffset += length;
  }

  onEnd(): void {
    this.#hasEnded = true;
  }

  /**
   * Gives their positions to the records that the splitter has just returned, and leaves out those that were emitted
   * before. Without `lastLineOf`, each record is one line. With `isHolding`, the splitter may yet return records that
   * have ended already.
   */
  locate<R>(lists: R[][], lastLineOf: ((record: R) => number) | undefined, isHolding: boolean): Located<R>[] {
    const positions = this.#positions.length ? this.#positions.concat(this.#writer.take()) : this.#writer.take();
    const linesBefore = this.#linesLocated;
    const { path } = this.#file;
    const located: Located<R>[] = [];
    let line = linesBefore;
    for (const list of lists) {
      for (const record of list) {
        line = lastLineOf ? lastLineOf(record) : line + 1;
        const position = positions[line - linesBefore - 1];
        if (line > this.#emittedThrough) located.push({ record, position, line, path });
      }
    }
    if (line > linesBefore && line >= this.#emittedThrough) this.latest = positions[line - linesBefore - 1];
    this.#positions = isHolding ? positions : [];
    if (!isHolding) this.#linesLocated += positions.length;
    return located;
  }

  #fileAtRead(): Pick<Position, 'modified' | 'identity'> {
    const stats = this.#file.statsBeforeRead;
    if (this.#dated?.stats !== stats) this.#dated = { stats, modified: modifiedAt(stats), identity: identityOf(stats) };
    return this.#dated;
  }

  #hashOfHeadBefore(start: number): number {
    if (start < HEAD_LENGTH) return hashOf(this.#head, 0, start);
    this.#wholeHeadHash ??= hashOf(this.#head);
    return this.#wholeHeadHash;
  }
}
