import type { Codec, Sized } from './codec.js';
import { type Line, Splitter, type SplitterSettings } from './splitter.js';

const LF = 10;
const CR = 13;

/** A line that is kept holds the whole text that it was cut from, so no more than this is decoded in one go. */
const LONGEST_RUN = 6144;

/** Splits on LF, CRLF and CR. Each byte is looked at a fixed number of times, however long its line. */
export class LineSplitter<Chunk extends Sized> extends Splitter<Chunk> {
  #afterCarriageReturn: boolean;

  /** Pass `afterCarriageReturn` if the input starts just after a CR, so that an LF at its start is not a second break. */
  constructor(codec: Codec<Chunk>, settings: SplitterSettings, afterCarriageReturn = false) {
    super(codec, settings);
    this.#afterCarriageReturn = afterCarriageReturn;
  }

  push(received: Chunk): Line[][] {
    const { width, unitAt } = this.codec;
    let chunk = this.#wholeUnits(received);
    if (!chunk.length) return [];
    // A line that ends in CR goes out at once, so the LF of a CRLF can turn up at the start of the next chunk.
    if (this.#afterCarriageReturn && unitAt(chunk, 0) === LF) chunk = this.codec.cut(chunk, width);
    const end = this.#pastLastBreak(chunk, 0, chunk.length);
    this.#afterCarriageReturn = end > 0 && end === chunk.length && unitAt(chunk, end - width) === CR;

    const runs: Line[][] = [];
    const isAscii = this.codec.ascii?.test(chunk) ?? false;
    for (let start = 0; start < end && !this.fault;) {
      const stop = this.unfinishedLength
        ? start
        : this.#pastLastBreak(chunk, start, Math.min(start + LONGEST_RUN, end));
      if (stop > start) {
        runs.push(this.#splitRun(chunk, start, stop, isAscii));
        start = stop;
      } else {
        // This line began in an earlier chunk, or is longer than a block.
        const lines: Line[] = [];
        start = this.#addFirstLine(lines, chunk, start);
        runs.push(lines);
      }
    }
    if (end < chunk.length) this.keep(this.codec.cut(chunk, end));
    return runs;
  }

  #wholeUnits(received: Chunk): Chunk {
    const chunk = this.carried ? this.codec.join([this.carried, received]) : received;
    const odd = chunk.length % this.codec.width;
    this.carried = odd ? this.codec.copy(this.codec.cut(chunk, -1)) : undefined;
    return odd ? this.codec.cut(chunk, 0, -1) : chunk;
  }

  #breaksAt(chunk: Chunk, offset: number): boolean {
    const unit = this.codec.unitAt(chunk, offset);
    return unit === LF || unit === CR;
  }

  #pastBreak(chunk: Chunk, at: number): number {
    const { width, unitAt } = this.codec;
    const next = at + width;
    return unitAt(chunk, at) === CR && next < chunk.length && unitAt(chunk, next) === LF ? next + width : next;
  }

  /** Gives `start` if there is none before `end`. */
  #pastLastBreak(chunk: Chunk, start: number, end: number): number {
    const { width } = this.codec;
    for (let at = end - width; at >= start; at -= width)
      if (this.#breaksAt(chunk, at)) return this.#pastBreak(chunk, at);
    return start;
  }

  /** Adds the line that ends at the first break from `start` on, and gives where the next begins. */
  #addFirstLine(lines: Line[], chunk: Chunk, start: number): number {
    let at = start;
    while (!this.#breaksAt(chunk, at)) at += this.codec.width;
    this.addLine(lines, this.finish(this.codec.cut(chunk, start, at)));
    return this.#pastBreak(chunk, at);
  }

  /** Splits a run of lines that ends in a line break. */
  #splitRun(chunk: Chunk, start: number, stop: number, isAscii: boolean): Line[] {
    const text = isAscii
      ? this.codec.ascii!.decode(chunk, start, stop)
      : this.codec.decode(this.codec.cut(chunk, start, stop));
    if (text === undefined || stop - start > this.settings.maximumLineLength || this.looksMisread(text)) {
      // Line by line, to find the one at fault and keep those before it.
      const lines: Line[] = [];
      while (start < stop && !this.fault) start = this.#addFirstLine(lines, chunk, start);
      return lines;
    }
    const lines = text.includes('\r') ? text.split(/\r\n?|\n/) : text.split('\n');
    lines.pop();
    this.count += lines.length;
    return lines;
  }
}
