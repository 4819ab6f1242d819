import type { Assembler } from './assembler.js';
import type { Codec, Mask, Sized } from './codec.js';
import { type Origin, Splitter, type SplitterSettings } from './splitter.js';

/** Splits on the text of the `separator` option. */
export class SeparatorSplitter<Chunk extends Sized, R> extends Splitter<Chunk, R> {
  readonly #text: string;
  readonly #separator: Chunk;
  readonly #mask?: Mask<Chunk>;
  /** The masked copy of the previous chunk. */
  #masked?: Chunk;

  constructor(
    codec: Codec<Chunk>,
    settings: SplitterSettings,
    origin: Origin<Chunk>,
    assembler: Assembler<R>,
    separator: string,
  ) {
    super(codec, settings, origin, assembler);
    this.#text = separator;
    this.#separator = codec.encode(separator);
    this.#mask = codec.createMask?.();
  }

  push(received: Chunk): R[][] {
    const { codec } = this;
    const { length } = this.#separator;
    const chunk = this.carried ? codec.join([this.carried, received]) : received;
    const searched = this.#mask ? this.#afterMaskedCarry(this.#mask.apply(received)) : chunk;
    const find = (from: number): number => codec.find(searched, this.#separator, from);
    const records: R[] = [];
    let start = 0;
    for (let at = find(0); at >= 0 && !this.fault; at = find(Math.max(start, at + 1))) {
      // In UTF-16, a match at an odd offset is made of the halves of two characters.
      if (at % codec.width) continue;
      this.addLine(records, this.finish(codec.cut(chunk, start, at)), this.#text);
      this.observer?.onBreak(length);
      start = at + length;
    }
    // From here on, the chunk could hold the start of a separator that the next chunk completes.
    const undecided = chunk.length - length + 1;
    const end = Math.max(start, undecided - (undecided % codec.width));
    if (start < end) this.keep(codec.cut(chunk, start, end));
    this.carried = end < chunk.length ? codec.copy(codec.cut(chunk, end)) : undefined;
    return [records];
  }

  /** Puts the masked copy of the carried bytes before `masked`, so that its offsets match those of the chunk. */
  #afterMaskedCarry(masked: Chunk): Chunk {
    const { codec, carried } = this;
    this.#masked = carried ? codec.join([codec.cut(this.#masked!, -carried.length), masked]) : masked;
    return this.#masked;
  }
}
