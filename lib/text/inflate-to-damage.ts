// Unpacks deflate data (RFC 1951). The runtime's own inflater is much faster, but when it meets damage it drops what it
// has just unpacked. This one is run after such a failure, to get that text back.

/** How far back in the text a match can reach. */
export const WINDOW_LENGTH = 32 * 1024;

const LONGEST_CODE = 15;
const END_OF_BLOCK = 256;
const LONGEST_MATCH = 258;
const MOST_LITERAL_CODES = 286;
const MOST_DISTANCE_CODES = 30;

/** The order in which a block's header gives the lengths of the code for its code lengths. */
const HEADER_ORDER = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

/** Thrown where the data breaks the format, or runs out. */
class Damage extends Error {}

/** A Huffman code: for each length of code, the symbols that have it, in order. */
type Code = number[][];

/** How the blocks ended. If the last one was whole, `end` is the offset of the byte after it. */
export interface Inflated {
  readonly end?: number;
}

/**
 * Yields the text of the blocks that start at bit `firstBit` of `packed`, in pieces, up to the end of the last block or
 * the first damage. `history` is the text just before them, of at most `WINDOW_LENGTH` bytes.
 */
export function* inflateToDamage(
  packed: Uint8Array,
  firstBit: number,
  history: Uint8Array = new Uint8Array(),
): Generator<Uint8Array, Inflated> {
  const bits = new Bits(packed, firstBit);
  const text = new Text(history);
  let end: number | undefined;
  try {
    for (let isLast = false; !isLast;) {
      isLast = bits.take(1) === 1;
      yield* inflateBlock(bits, text);
    }
    end = bits.skipToByte();
  } catch (error) {
    if (!(error instanceof Damage)) throw error;
  }
  const rest = text.takePiece();
  if (rest.length) yield rest;
  return { end };
}

function* inflateBlock(bits: Bits, text: Text): Generator<Uint8Array> {
  const type = bits.take(2);
  if (type === 0) return yield* copyStoredBlock(bits, text);
  if (type === 3) throw new Damage();
  const [literals, distances] = type === 1 ? fixedCodes() : readCodes(bits);
  for (let symbol = bits.decode(literals); symbol !== END_OF_BLOCK; symbol = bits.decode(literals)) {
    if (symbol < END_OF_BLOCK) text.add(symbol);
    else text.repeat(readLength(bits, symbol), readDistance(bits, bits.decode(distances)));
    if (text.hasPiece) yield text.takePiece();
  }
}

function* copyStoredBlock(bits: Bits, text: Text): Generator<Uint8Array> {
  bits.skipToByte();
  const length = bits.take(16);
  if (bits.take(16) !== (length ^ 0xffff)) throw new Damage();
  for (let copied = 0; copied < length; copied++) {
    text.add(bits.take(8));
    if (text.hasPiece) yield text.takePiece();
  }
}

/** The symbols for lengths come in groups of four, and each group has one more extra bit than the one before. */
function readLength(bits: Bits, symbol: number): number {
  if (symbol >= MOST_LITERAL_CODES) throw new Damage();
  if (symbol === MOST_LITERAL_CODES - 1) return LONGEST_MATCH;
  const index = symbol - END_OF_BLOCK - 1;
  if (index < 4) return 3 + index;
  const extraBits = (index >> 2) - 1;
  return 3 + ((4 + (index % 4)) << extraBits) + bits.take(extraBits);
}

/** Those for distances come in pairs. */
function readDistance(bits: Bits, symbol: number): number {
  if (symbol >= MOST_DISTANCE_CODES) throw new Damage();
  if (symbol < 2) return 1 + symbol;
  const extraBits = (symbol >> 1) - 1;
  return 1 + ((2 + (symbol % 2)) << extraBits) + bits.take(extraBits);
}

let fixed: [Code, Code] | undefined;

/** The codes for literals and for distances that the standard lays down, for a block that has none of its own. */
function fixedCodes(): [Code, Code] {
  fixed ??= [
    codeOf(new Uint8Array(288).fill(8).fill(9, 144, 256).fill(7, 256, 280)),
    codeOf(new Uint8Array(32).fill(5)),
  ];
  return fixed;
}

/** Reads the codes for literals and for distances from the header of a block. */
function readCodes(bits: Bits): [Code, Code] {
  const literalCount = 257 + bits.take(5);
  const distanceCount = 1 + bits.take(5);
  if (literalCount > MOST_LITERAL_CODES || distanceCount > MOST_DISTANCE_CODES) throw new Damage();
  const headerLengths = new Uint8Array(HEADER_ORDER.length);
  for (const symbol of HEADER_ORDER.slice(0, 4 + bits.take(4))) headerLengths[symbol] = bits.take(3);
  const headerCode = codeOf(headerLengths);

  const lengths: number[] = [];
  const append = (length: number, times: number): unknown => lengths.push(...Array<number>(times).fill(length));
  while (lengths.length < literalCount + distanceCount) {
    const symbol = bits.decode(headerCode);
    if (symbol <= LONGEST_CODE) append(symbol, 1);
    else if (symbol === 17) append(0, 3 + bits.take(3));
    else if (symbol === 18) append(0, 11 + bits.take(7));
    else if (lengths.length) append(lengths[lengths.length - 1], 3 + bits.take(2));
    else throw new Damage();
  }
  if (lengths.length > literalCount + distanceCount || !lengths[END_OF_BLOCK]) throw new Damage();
  return [codeOf(lengths.slice(0, literalCount)), codeOf(lengths.slice(literalCount))];
}

/** The code in which each symbol has the given length. A symbol with a length of zero is not used. */
function codeOf(lengths: readonly number[] | Uint8Array): Code {
  const code: Code = Array.from({ length: LONGEST_CODE + 1 }, () => []);
  let usedShare = 0;
  lengths.forEach((length, symbol) => {
    if (!length) return;
    code[length].push(symbol);
    usedShare += 2 ** -length;
  });
  // The codes must use up every pattern of bits. As in zlib, the exceptions are no codes at all, and one of one bit.
  const isTrivial = usedShare < 1 && usedShare === code[1].length / 2;
  if (usedShare !== 1 && !isTrivial) throw new Damage();
  return code;
}

/** Reads bits, starting from the lowest of each byte. */
class Bits {
  readonly #bytes: Uint8Array;
  #position: number;

  constructor(bytes: Uint8Array, position: number) {
    this.#bytes = bytes;
    this.#position = position;
  }

  /** A number of `count` bits, of which the lowest comes first. */
  take(count: number): number {
    if (this.#position + count > 8 * this.#bytes.length) throw new Damage();
    let value = 0;
    for (let bit = 0; bit < count; bit++, this.#position++)
      value |= ((this.#bytes[this.#position >> 3] >> (this.#position & 7)) & 1) << bit;
    return value;
  }

  /** The next symbol. The codes of one length are consecutive numbers, which follow on from the shorter ones. */
  decode(code: Code): number {
    let rank = 0;
    for (let length = 1; length <= LONGEST_CODE; length++) {
      rank = 2 * rank + this.take(1);
      if (rank < code[length].length) return code[length][rank];
      rank -= code[length].length;
    }
    throw new Damage();
  }

  /** Skips the rest of a byte that has been begun, and returns the offset of the next one. */
  skipToByte(): number {
    const offset = Math.ceil(this.#position / 8);
    this.#position = 8 * offset;
    return offset;
  }
}

/** The text that has not been yielded yet, with as much before it as a match can reach. */
class Text {
  readonly #bytes = new Uint8Array(2 * WINDOW_LENGTH + LONGEST_MATCH);
  #pieceStart: number;
  #length: number;

  constructor(history: Uint8Array) {
    this.#bytes.set(history);
    this.#pieceStart = history.length;
    this.#length = history.length;
  }

  get hasPiece(): boolean {
    return this.#length >= 2 * WINDOW_LENGTH;
  }

  add(byte: number): void {
    this.#bytes[this.#length++] = byte;
  }

  /** Goes byte by byte, since a match can overlap its own result. */
  repeat(length: number, distance: number): void {
    if (distance > this.#length) throw new Damage();
    for (let copied = 0; copied < length; copied++) this.add(this.#bytes[this.#length - distance]);
  }

  takePiece(): Uint8Array {
    const piece = this.#bytes.slice(this.#pieceStart, this.#length);
    const kept = Math.min(this.#length, WINDOW_LENGTH);
    this.#bytes.copyWithin(0, this.#length - kept, this.#length);
    this.#pieceStart = kept;
    this.#length = kept;
    return piece;
  }
}
