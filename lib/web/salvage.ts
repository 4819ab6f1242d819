// A `DecompressionStream` that fails drops the text that has not been read from it. It does not tell where its blocks
// start, so that text can be had again only by unpacking from the very beginning.
import { headerLength } from '../text/gzip-header.js';
import { inflateToDamage } from '../text/inflate-to-damage.js';
import { KeptBytes } from '../text/kept-bytes.js';

/** Once the data is longer than this, none of it is kept. */
const MOST_KEPT = 256 * 1024;

const TRAILER_LENGTH = 8;

/** Follows the data and the text of a gzip input while it is short, so that it can give the text that a failure drops. */
export class Salvage {
  #packed: KeptBytes | undefined = new KeptBytes();
  #textLength = 0;

  /** Records data that is written to the decompressor. */
  addPacked(bytes: Uint8Array): void {
    if (this.#packed && this.#packed.length >= MOST_KEPT) this.#packed = undefined;
    this.#packed?.add(bytes);
  }

  /** Records text that has been read from the decompressor. */
  addText(bytes: Uint8Array): void {
    this.#textLength += bytes.length;
  }

  /**
   * The text between what has been read and the damage. Text that is passed over comes as empty pieces, so that the run
   * can pause during a long replay.
   */
  *lostText(): Generator<Uint8Array> {
    if (!this.#packed) return;
    let known = this.#textLength;
    for (const piece of textOfMembers(this.#packed.joined())) {
      yield piece.subarray(known);
      known = Math.max(known - piece.length, 0);
    }
  }
}

/** The text of each member in turn, up to the first damage. Trailers are not checked: the input has failed already. */
function* textOfMembers(packed: Uint8Array): Generator<Uint8Array> {
  for (;;) {
    const start = headerLength(packed);
    if (start === undefined) return;
    const { end } = yield* inflateToDamage(packed, 8 * start);
    if (end === undefined) return;
    packed = packed.subarray(end + TRAILER_LENGTH);
  }
}
