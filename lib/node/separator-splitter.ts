import { Buffer } from 'node:buffer';
import type { Codec } from './codecs.js';
import { multiByteMask } from './multi-byte.js';
import { type Chunk, copyOf, cut, joinChunks } from './read/chunks.js';
import { type Line, Splitter, type SplitterSettings } from './splitter.js';

/** Splits on a given text. */
export class SeparatorSplitter extends Splitter {
  readonly #separator: Chunk;
  readonly #mask?: (bytes: Buffer) => Buffer;
  /** The previous chunk as it was searched, where that differs from the chunk. */
  #masked: Buffer = Buffer.alloc(0);

  constructor(codec: Codec, settings: SplitterSettings, separator: string) {
    super(codec, settings);
    this.#separator = codec.encode(separator);
    this.#mask = multiByteMask(codec.name);
  }

  push(received: Chunk): Line[][] {
    const chunk = this.carried ? joinChunks([this.carried, received]) : received;
    const { length } = this.#separator;
    const { width } = this.codec;
    const searched = this.#mask ? this.#maskedChunk(this.#mask(received as Buffer)) : chunk;
    // Text is searched for text, and bytes for bytes.
    const find = (from: number): number => (searched as string).indexOf(this.#separator as string, from);
    const lines: Line[] = [];
    let start = 0;
    for (let at = find(0); at >= 0 && !this.fault; at = find(Math.max(start, at + 1))) {
      if (at % width) continue;
      this.addLine(lines, this.finish(cut(chunk, start, at)));
      start = at + length;
    }
    const undecided = chunk.length - length + 1;
    const end = Math.max(start, undecided - (undecided % width));
    if (start < end) this.keep(cut(chunk, start, end));
    this.carried = end < chunk.length ? copyOf(cut(chunk, end)) : undefined;
    return [lines];
  }

  /** Puts the masked form of the carried bytes before that of the new ones. */
  #maskedChunk(received: Buffer): Buffer {
    const carried = this.#masked.subarray(this.#masked.length - (this.carried?.length ?? 0));
    this.#masked = Buffer.concat([carried, received]);
    return this.#masked;
  }
}
