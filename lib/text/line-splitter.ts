import type { Assembler } from './assembler.js';
import type { Codec, Sized } from './codec.js';
import { type LineObserver, type Origin, Splitter, type SplitterSettings } from './splitter.js';

const LF = 10;
const CR = 13;

/**
 * Lines are decoded in blocks of at most this length. A line is a slice of its block's string, so a line that the user
 * keeps holds the whole block in memory.
 */
const LONGEST_BLOCK = 6144;

const isBreak = (unit: number): boolean => unit === LF || unit === CR;

/** Splits on LF, CRLF and CR. Each byte is looked at a fixed number of times, however long its line. */
export class LineSplitter<Chunk extends Sized, R> extends Splitter<Chunk, R> {
  #afterCarriageReturn: boolean;

  constructor(codec: Codec<Chunk>, settings: SplitterSettings, origin: Origin<Chunk>, assembler: Assembler<R>) {
    super(codec, settings, origin, assembler);
    this.#afterCarriageReturn = origin.afterCarriageReturn ?? false;
  }

  *push(received: Chunk): Generator<R[]> {
    const { width, unitAt } = this.codec;
    let chunk = this.#wholeUnits(received);
    if (!chunk.length) return;
    // A line that ends in CR is returned at once, so the LF of a CRLF can turn up at the start of the next chunk.
    if (this.#afterCarriageReturn && unitAt(chunk, 0) === LF) {
      chunk = this.codec.cut(chunk, width);
      this.observer?.onBreak(width);
      this.assembler.takeLateLineFeed?.();
    }
    const end = this.#pastLastBreak(chunk, 0, chunk.length);
    this.#afterCarriageReturn = end > 0 && end === chunk.length && unitAt(chunk, end - width) === CR;

    const isAscii = this.codec.ascii?.test(chunk) ?? false;
    for (let start = 0; start < end && !this.fault;) {
      const stop = this.unfinishedLength
        ? start
        : this.#pastLastBreak(chunk, start, Math.min(start + LONGEST_BLOCK, end));
      if (stop > start) {
        yield this.#splitBlock(chunk, start, stop, isAscii);
        start = stop;
      } else {
        // This line began in an earlier chunk, or is longer than a block.
        const records: R[] = [];
        start = this.#addFirstLine(records, chunk, start);
        yield records;
      }
    }
    if (end < chunk.length) this.keep(this.codec.cut(chunk, end));
  }

  /** In UTF-16, a chunk can end in half a code unit. That byte is carried over to the next chunk. */
  #wholeUnits(received: Chunk): Chunk {
    const chunk = this.carried ? this.codec.join([this.carried, received]) : received;
    const odd = chunk.length % this.codec.width;
    this.carried = odd ? this.codec.copy(this.codec.cut(chunk, -1)) : undefined;
    return odd ? this.codec.cut(chunk, 0, -1) : chunk;
  }

  /** The offset just past the line break at `at`, which may be a CRLF. */
  #pastBreak(chunk: Chunk, at: number): number {
    const { width, unitAt } = this.codec;
    const next = at + width;
    return unitAt(chunk, at) === CR && next < chunk.length && unitAt(chunk, next) === LF ? next + width : next;
  }

  /** The offset just past the last line break between `start` and `end`, or `start` if there is none. */
  #pastLastBreak(chunk: Chunk, start: number, end: number): number {
    const { width, unitAt } = this.codec;
    for (let at = end - width; at >= start; at -= width)
      if (isBreak(unitAt(chunk, at))) return this.#pastBreak(chunk, at);
    return start;
  }

  /** Adds the line that ends at the first break from `start` on, and returns the offset of the next line. */
  #addFirstLine(records: R[], chunk: Chunk, start: number): number {
    const { width, unitAt } = this.codec;
    let at = start;
    while (!isBreak(unitAt(chunk, at))) at += width;
    const next = this.#pastBreak(chunk, at);
    const lineBreak = next - at > width ? '\r\n' : String.fromCharCode(unitAt(chunk, at));
    this.addLine(records, this.finish(this.codec.cut(chunk, start, at)), lineBreak);
    this.observer?.onBreak(next - at);
    return next;
  }

  /** Decodes and splits a block of whole lines in one go, which is much faster than line by line. */
  #splitBlock(chunk: Chunk, start: number, stop: number, isAscii: boolean): R[] {
    const text = isAscii
      ? this.codec.ascii!.decode(chunk, start, stop)
      : this.codec.decode(this.codec.cut(chunk, start, stop));
    if (text === undefined || stop - start > this.settings.maximumLineLength || this.looksMisread(text)) {
      // A line may be bad. Go line by line, to find it and keep those before it.
      const records: R[] = [];
      while (start < stop && !this.fault) start = this.#addFirstLine(records, chunk, start);
      return records;
    }
    const { lines, records } = this.assembler.takeBlock(text);
    this.count += lines;
    if (this.observer) this.#tell(this.observer, text, chunk, start);
    return records;
  }

  /** Tells `observer` where the lines of `text` are, which was decoded from `chunk` from `start` on. */
  #tell(observer: LineObserver<Chunk>, text: string, chunk: Chunk, start: number): void {
    const { width, unitAt } = this.codec;
    const plain = text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
    for (let from = 0; from < plain.length;) {
      const length = plain.indexOf('\n', from) - from;
      from += length + 1;
      // No encoding has fewer code units for a text than its string has. In ASCII, this is the end already.
      let end = start + length * width;
      while (!isBreak(unitAt(chunk, end))) end += width;
      observer.onLine(chunk, start, end);
      start = this.#pastBreak(chunk, end);
      observer.onBreak(start - end);
    }
  }
}
