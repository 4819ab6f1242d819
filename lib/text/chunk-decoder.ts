// Decodes a text as its chunks come, for a format that cannot wait for the end of a line.
import type { Codec, Sized } from './codec.js';
import { REPLACEMENT } from './table-decoder.js';

export interface Decoded {
  readonly text: string;
  /** Whether bytes that do not decode come next. Nothing more can then be read. */
  readonly isBroken: boolean;
}

export interface ChunkDecoder<Chunk> {
  /** The end of the chunk may be held back for the next call, but never an ASCII character other than a digit. */
  push(chunk: Chunk): Decoded;
  /** The input has ended. Returns what was held back. */
  end(): Decoded;
}

/** With `replaces`, bytes that do not decode become U+FFFD. */
export function chunkDecoder<Chunk extends Sized>(codec: Codec<Chunk>, replaces: boolean): ChunkDecoder<Chunk> {
  if (codec.name === 'text') return { push: chunk => intact(chunk as Sized as string), end: () => intact('') };
  if (codec.name === 'iso-2022-jp') return shiftingDecoder(codec.name, replaces) as ChunkDecoder<Sized>;
  return new CuttingDecoder(codec, replaces);
}

const intact = (text: string): Decoded => ({ text, isBroken: false });

function upToReplacement(text: string): Decoded {
  const at = text.indexOf(REPLACEMENT);
  return at < 0 ? intact(text) : { text: text.slice(0, at), isBroken: true };
}

/**
 * In ISO-2022-JP the meaning of a byte depends on the latest escape sequence, so one decoder must see the whole text.
 * The encoding cannot hold U+FFFD, which therefore always marks a fault.
 */
function shiftingDecoder(name: string, replaces: boolean): ChunkDecoder<Uint8Array> {
  const decoder = new TextDecoder(name);
  const checked = replaces ? intact : upToReplacement;
  return { push: chunk => checked(decoder.decode(chunk, { stream: true })), end: () => checked(decoder.decode()) };
}

/** In bytes, in any encoding. */
const LONGEST_CHARACTER = 4;

/** The most bytes that wait for an ASCII character. A longer stretch without one is cut in a slower way. */
const MOST_HELD = 1024;

/**
 * Whether a character is sure to end with this code unit. An ASCII byte is either a character or the last byte of one,
 * except that GB18030 has digits in the middle of its characters.
 */
const endsCharacter = (unit: number): boolean => unit < 0x30 || (unit > 0x39 && unit < 0x80);

/** Cuts the bytes between characters, because a codec decodes only whole ones. */
class CuttingDecoder<Chunk extends Sized> implements ChunkDecoder<Chunk> {
  readonly #codec: Codec<Chunk>;
  readonly #replaces: boolean;
  #held?: Chunk;

  constructor(codec: Codec<Chunk>, replaces: boolean) {
    this.#codec = codec;
    this.#replaces = replaces;
  }

  push(chunk: Chunk): Decoded {
    const codec = this.#codec;
    const bytes = this.#held ? codec.join([this.#held, chunk]) : chunk;
    const wholeUnits = bytes.length - (bytes.length % codec.width);
    let end = wholeUnits;
    while (end > 0 && !endsCharacter(codec.unitAt(bytes, end - codec.width))) end -= codec.width;
    if (wholeUnits - end > MOST_HELD) end += this.#lateBoundary(codec.cut(bytes, end, wholeUnits));
    this.#held = end < bytes.length ? codec.copy(codec.cut(bytes, end)) : undefined;
    return this.#decode(codec.cut(bytes, 0, end));
  }

  end(): Decoded {
    return this.#held ? this.#decode(this.#held) : intact('');
  }

  /** An offset between two characters, near the end of `bytes`. It is found by trying where a cut changes nothing. */
  #lateBoundary(bytes: Chunk): number {
    const { cut, decodeReplacing, width } = this.#codec;
    const uncut = decodeReplacing(bytes);
    const earliest = bytes.length - 2 * LONGEST_CHARACTER + width;
    for (let at = bytes.length - LONGEST_CHARACTER; at > earliest; at -= width)
      if (decodeReplacing(cut(bytes, 0, at)) + decodeReplacing(cut(bytes, at)) === uncut) return at;
    return earliest;
  }

  #decode(bytes: Chunk): Decoded {
    const text = this.#codec.decode(bytes);
    if (text !== undefined) return intact(text);
    if (this.#replaces) return intact(this.#codec.decodeReplacing(bytes));
    return { text: this.#textBeforeFault(bytes), isBroken: true };
  }

  /** Decodes a little at a time, since the first U+FFFD of the whole might be a valid character of the text. */
  #textBeforeFault(bytes: Chunk): string {
    const { cut, decode, decodeReplacing, unitAt, width } = this.#codec;
    let text = '';
    let start = 0;
    for (let end = width; end <= bytes.length; end += width) {
      if (!endsCharacter(unitAt(bytes, end - width))) continue;
      const part = decode(cut(bytes, start, end));
      if (part === undefined) break;
      text += part;
      start = end;
    }
    return text + upToReplacement(decodeReplacing(cut(bytes, start))).text;
  }
}
