import { Buffer } from 'node:buffer';
import type { Chunk } from './chunks.js';
import type { Codec } from './codecs.js';

const LF = 10;
const CR = 13;

export interface SplitterSettings {
  /** Words an error about the line with this number. */
  readonly blame: (line: number, fault: string) => string;
  readonly maximumLineLength: number;
  /** The user named no encoding, so text that looks like the wrong one is an error. */
  readonly guessing: boolean;
}

const cut = (chunk: Chunk, start: number, end?: number): Chunk =>
  typeof chunk === 'string' ? chunk.slice(start, end) : chunk.subarray(start, end);

const join = (parts: Chunk[]): Chunk =>
  parts.length === 1 ? parts[0] : typeof parts[0] === 'string' ? parts.join('') : Buffer.concat(parts as Buffer[]);

/**
 * Turns chunks into lines. It cuts each chunk after its last line break and decodes up to there in one go, so each
 * byte is looked at a fixed number of times, however long its line.
 */
export class LineSplitter {
  /** What is wrong with the line after those last returned. */
  fault?: Error;
  readonly #codec: Codec;
  readonly #settings: SplitterSettings;
  #unfinished: Chunk[] = [];
  #unfinishedLength = 0;
  /** Half of a UTF-16 code unit. */
  #oddByte?: Chunk;
  #afterCarriageReturn = false;
  #count = 0;

  constructor(codec: Codec, settings: SplitterSettings) {
    this.#codec = codec;
    this.#settings = settings;
  }

  /** The lines that this chunk completes. */
  push(received: Chunk): string[] {
    const { width, unitAt } = this.#codec;
    let chunk = this.#wholeUnits(received);
    if (!chunk.length) return [];
    // A line that ends in CR goes out at once, so the LF of a CRLF can turn up at the start of the next chunk.
    if (this.#afterCarriageReturn && unitAt(chunk, 0) === LF) chunk = cut(chunk, width);
    let end = chunk.length;
    while (end > 0 && !this.#breaksAt(chunk, end - width)) end -= width;
    this.#afterCarriageReturn = end > 0 && end === chunk.length && unitAt(chunk, end - width) === CR;

    // The line that began in an earlier chunk is put together by itself, which saves copying the rest of this one.
    const start = end && this.#unfinishedLength ? this.#endOfFirstLine(chunk) : 0;
    const first = start ? this.#split(this.#finish(cut(chunk, 0, start))) : [];
    const lines = start < end && !this.fault ? first.concat(this.#split(cut(chunk, start, end))) : first;
    if (end < chunk.length) this.#keep(cut(chunk, end));
    return lines;
  }

  /** The last line, if it has no line break. */
  end(): string[] {
    if (this.#oddByte) this.#keep(this.#oddByte);
    const lines: string[] = [];
    if (this.#unfinishedLength) this.#addLine(lines, join(this.#unfinished));
    return lines;
  }

  #wholeUnits(received: Chunk): Chunk {
    const chunk = this.#oddByte ? join([this.#oddByte, received]) : received;
    const odd = chunk.length % this.#codec.width;
    this.#oddByte = odd ? Buffer.from(cut(chunk, -1)) : undefined;
    return odd ? cut(chunk, 0, -1) : chunk;
  }

  #breaksAt(chunk: Chunk, offset: number): boolean {
    const unit = this.#codec.unitAt(chunk, offset);
    return unit === LF || unit === CR;
  }

  /** Just past the first line break, of which there must be one. */
  #endOfFirstLine(chunk: Chunk): number {
    let at = 0;
    while (!this.#breaksAt(chunk, at)) at += this.#codec.width;
    return this.#pastBreak(chunk, at);
  }

  #pastBreak(chunk: Chunk, at: number): number {
    const { width, unitAt } = this.#codec;
    const next = at + width;
    return unitAt(chunk, at) === CR && next < chunk.length && unitAt(chunk, next) === LF ? next + width : next;
  }

  #keep(part: Chunk): void {
    // Copied, because a source may use its buffer again.
    this.#unfinished.push(typeof part === 'string' ? part : Buffer.from(part));
    this.#unfinishedLength += part.length;
    this.#checkLength(this.#unfinishedLength);
  }

  #finish(part: Chunk): Chunk {
    const whole = join([...this.#unfinished, part]);
    this.#unfinished = [];
    this.#unfinishedLength = 0;
    return whole;
  }

  /** Splits a run of lines that ends in a line break. */
  #split(run: Chunk): string[] {
    const text = run.length > this.#settings.maximumLineLength ? undefined : this.#codec.decode(run);
    if (text === undefined || (this.#watchesForZeros() && text.includes('\0'))) return this.#splitWithCare(run);
    const lines = text.includes('\r') ? text.split(/\r\n?|\n/) : text.split('\n');
    lines.pop();
    this.#count += lines.length;
    return lines;
  }

  /** Goes line by line, to find the one at fault and keep those before it. */
  #splitWithCare(run: Chunk): string[] {
    const lines: string[] = [];
    for (let start = 0, at = 0; at < run.length && !this.fault;) {
      if (this.#breaksAt(run, at)) {
        this.#addLine(lines, cut(run, start, at));
        start = at = this.#pastBreak(run, at);
      } else at += this.#codec.width;
    }
    return lines;
  }

  #addLine(lines: string[], line: Chunk): void {
    this.#checkLength(line.length);
    if (this.fault) return;
    const text = this.#codec.decode(line);
    if (text === undefined) {
      this.#fail(
        TypeError,
        `is not valid ${this.#codec.name}. Set the encoding option to what it was saved as, such as 'windows-1252'`,
      );
    } else if (this.#watchesForZeros() && text.includes('\0')) {
      this.#fail(
        TypeError,
        "has zero bytes, as UTF-16 with no byte-order mark does. Set the encoding option, to 'utf-16le' if so",
      );
    } else {
      lines.push(text);
      this.#count++;
    }
  }

  /** Unmarked UTF-16 can be valid UTF-8, but then its first line break puts a zero into line 1 or 2. */
  #watchesForZeros(): boolean {
    return this.#settings.guessing && this.#count < 2;
  }

  #checkLength(length: number): void {
    const limit = this.#settings.maximumLineLength;
    if (length > limit) this.#fail(RangeError, `is longer than the maximumLineLength option allows (${limit})`);
  }

  #fail(Kind: new (message: string) => Error, fault: string): void {
    this.fault ??= new Kind(this.#settings.blame(this.#count + 1, fault));
  }
}
