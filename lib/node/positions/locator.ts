import { Buffer } from 'node:buffer';
import type { Stats } from 'node:fs';
import { Queue } from '../../base/queue.js';
import type { Line, LineObserver } from '../../text/splitter.js';
import type { Hole } from '../follow/holes.js';
import type { OpenFile } from '../open-files.js';
import { hashOf } from './hash.js';
import { HEAD_LENGTH, identityOf, markNumber, modifiedAt, type Position, PositionWriter } from './position.js';
import type { Start } from './start.js';

/** A line, with where it was found. */
export interface LocatedLine {
  readonly text: Line;
  readonly position: string;
  /** The line's number in the file at `path`. */
  readonly line: number;
  readonly path: string;
}

/** Works out the position of each line that a splitter finds in one file. */
export class Locator implements LineObserver<Uint8Array> {
  /** The position of the latest line that `locate` has returned. */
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
  #linesLocated: number;
  #repeatedLength?: number;
  #skipsFirst = false;
  #hasEnded = false;

  constructor(file: OpenFile, start?: Start) {
    this.#file = file;
    this.#head = start?.head ?? Buffer.alloc(0);
    this.#shift = start?.offset ?? 0;
    this.#line = start?.linesBefore ?? 0;
    this.#linesLocated = this.#line;
    this.#repeatedLength = start?.repeatedLength;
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
    if (this.#repeatedLength !== undefined) {
      this.#skipsFirst = length === this.#repeatedLength;
      this.#repeatedLength = undefined;
    }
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

  /** Gives their positions to the lines that the splitter has just returned. Leaves out one that was emitted before. */
  locate(lists: Line[][]): LocatedLine[][] {
    const positions = this.#writer.take();
    const { path } = this.#file;
    const located: LocatedLine[] = [];
    for (const list of lists) {
      for (const text of list)
        located.push({ text, position: positions[located.length], line: ++this.#linesLocated, path });
    }
    if (this.#skipsFirst) located.shift();
    this.#skipsFirst = false;
    this.latest = positions.at(-1) ?? this.latest;
    return [located];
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
