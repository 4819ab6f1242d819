/** A piece of the input, such as a string or an array of bytes. Only its codec looks inside it. */
export interface Sized {
  readonly length: number;
}

/** Turns whole characters into text. No call affects the result of another. */
export interface Decoder<Chunk> {
  /** Returns `undefined` if the chunk is not valid in this encoding. */
  decode(chunk: Chunk): string | undefined;
  /** Decodes with U+FFFD in place of whatever is not valid. */
  decodeReplacing(chunk: Chunk): string;
}

/** Hides the multi-byte characters of one text, so that a search for ASCII cannot match a part of one. */
export interface Mask<Chunk> {
  /** Returns a masked copy of the same length. Call it with each chunk in order, since a character can span two. */
  apply(chunk: Chunk): Chunk;
}

/** All that a splitter does to a chunk, for one type of chunk in one encoding. Offsets count as `length` does. */
export interface Codec<Chunk extends Sized> extends Decoder<Chunk> {
  /** The name of the encoding, for error messages. */
  readonly name: string;
  /** The length of one code unit: 2 for bytes of UTF-16, otherwise 1. */
  readonly width: 1 | 2;
  /** The code unit that starts at `offset`. */
  unitAt(chunk: Chunk, offset: number): number;
  /** A part of the chunk, as `slice` gives. It may share the chunk's memory. */
  cut(chunk: Chunk, start: number, end?: number): Chunk;
  join(parts: Chunk[]): Chunk;
  /** A copy that is safe to keep after the next read, when the source may have overwritten its buffer. */
  copy(chunk: Chunk): Chunk;
  /** The offset of the first `part` at or after `from`, or -1. */
  find(chunk: Chunk, part: Chunk, from: number): number;
  /** An encoding that is not Unicode throws for anything but ASCII. */
  encode(text: string): Chunk;
  /** A fast path for chunks that are all ASCII. */
  readonly ascii?: {
    test(chunk: Chunk): boolean;
    /** Decodes part of a chunk that passed `test`, with no further check. */
    decode(chunk: Chunk, start: number, end: number): string;
  };
  /** Returns a mask if, in this encoding, the byte of an ASCII character can also be part of another character. */
  createMask?(): Mask<Chunk> | undefined;
}
