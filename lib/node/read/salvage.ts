// When zlib meets damage, Node drops the text that the same call has unpacked, and zlib's state cannot be copied to try
// again. But deflate data is a series of blocks, and unpacking can start afresh at any of them, given the text just
// before it. So the data is kept from the start of a recent block on, and after a failure it is unpacked once more.
import { joinBytes } from '../../text/bytes.js';
import { inflateToDamage, WINDOW_LENGTH } from '../../text/inflate-to-damage.js';
import { KeptBytes } from '../../text/kept-bytes.js';
import { crc32 } from './crc32.js';

/** A checkpoint is relied on once this much text follows it. That text shows at which bit the block starts. */
const PROOF_LENGTH = 1024;

/** The usual packers end a block within some 100 kB. One that never does must not fill the memory. */
const MOST_KEPT = 4 * 2 ** 20;

/**
 * Node tells only how many bytes zlib has taken, so a block may start at any of these bits, counted from the last such
 * byte. The latest is tried first: a stored block also decodes from a bit too early, but may then pass for the last.
 */
const POSSIBLE_STARTS = [8, 7, 6, 5, 4, 3, 2, 1];

/** The place where a block starts. */
interface Checkpoint {
  /** The data from here on. */
  readonly packed: KeptBytes;
  /** The bits of `packed` at which the block may start. */
  readonly starts: readonly number[];
  /** The text just before the block. */
  readonly history: Uint8Array;
  /** The length and the checksum of all the text before the block. */
  readonly length: number;
  readonly checksum: number;
}

/** Follows the data and the text of one gzip member, so that it can give the text that a failure drops. */
export class Salvage {
  /** The length and the checksum of the text so far. */
  length = 0;
  checksum = 0;
  /** The latest chunks of text, as many as it takes to cover a window. */
  readonly #recent: Uint8Array[] = [];
  #recentLength = 0;
  #lastPackedByte = 0;
  #proven: Checkpoint | undefined = this.#checkpoint([0]);
  #unproven: Checkpoint | undefined;
  readonly #spacing: number;

  /** A new checkpoint is wanted after each `spacing` bytes of data. */
  constructor(spacing: number) {
    this.#spacing = spacing;
  }

  /** Whether zlib should stop at the end of its block, so that `markBlockStart` can be called. */
  get wantsBlockStart(): boolean {
    return !this.#unproven && (!this.#proven || this.#proven.packed.length >= this.#spacing);
  }

  /** Records data that zlib has taken. */
  addPacked(bytes: Uint8Array): void {
    this.#lastPackedByte = bytes.at(-1) ?? this.#lastPackedByte;
    this.#proven = extended(this.#proven, bytes);
    this.#unproven = extended(this.#unproven, bytes);
  }

  /** Records text that zlib has given. */
  addText(bytes: Uint8Array): void {
    this.checksum = crc32(bytes, this.checksum);
    this.length += bytes.length;
    this.#recent.push(bytes);
    this.#recentLength += bytes.length;
    while (this.#recentLength - this.#recent[0].length >= WINDOW_LENGTH)
      this.#recentLength -= this.#recent.shift()!.length;
    if (this.#unproven && this.length - this.#unproven.length >= PROOF_LENGTH) {
      this.#proven = this.#unproven;
      this.#unproven = undefined;
    }
  }

  /** Says that a block starts after the data and the text so far. */
  markBlockStart(): void {
    this.#unproven = this.#checkpoint(POSSIBLE_STARTS);
    this.#unproven.packed.add(Uint8Array.of(this.#lastPackedByte));
  }

  /**
   * The text between what zlib has given and the damage in `failed`, which is the data that it was working on. Text
   * that is passed over comes as empty pieces, so that the run can pause during a long replay.
   */
  *lostText(failed: Uint8Array): Generator<Uint8Array> {
    const checkpoint = this.#proven;
    if (!checkpoint) return;
    const packed = joinBytes([checkpoint.packed.joined(), failed]);
    for (const start of checkpoint.starts) {
      const isRightStart = yield* this.#afterKnownText(checkpoint, inflateToDamage(packed, start, checkpoint.history));
      if (isRightStart) return;
    }
  }

  /** If `pieces` start with the text that zlib gave after `checkpoint`, yields the rest of them and returns true. */
  *#afterKnownText(checkpoint: Checkpoint, pieces: Iterable<Uint8Array>): Generator<Uint8Array, boolean> {
    let { length, checksum } = checkpoint;
    for (const piece of pieces) {
      const known = piece.subarray(0, this.length - length);
      length += known.length;
      if (known.length) checksum = crc32(known, checksum);
      if (length === this.length && checksum !== this.checksum) return false;
      yield piece.subarray(known.length);
    }
    return length === this.length;
  }

  #checkpoint(starts: readonly number[]): Checkpoint {
    // Only the oldest chunk can reach back further than a window.
    const excess = Math.max(this.#recentLength - WINDOW_LENGTH, 0);
    const history = joinBytes(this.#recent.map((chunk, index) => (index ? chunk : chunk.subarray(excess))));
    return { packed: new KeptBytes(), starts, history, length: this.length, checksum: this.checksum };
  }
}

/** Adds `bytes` to the data of `checkpoint`. Gives `undefined` if that has become too long to keep. */
function extended(checkpoint: Checkpoint | undefined, bytes: Uint8Array): Checkpoint | undefined {
  checkpoint?.packed.add(bytes);
  return checkpoint && checkpoint.packed.length <= MOST_KEPT ? checkpoint : undefined;
}
