import { Buffer } from 'node:buffer';
import { markIn, markOf } from '../byte-order-marks.js';
import { GZIP, startsWith, unsupportedKind } from '../formats.js';
import { afterZeros } from '../zeros.js';
import type { TextLayout } from './text-layout.js';

const LF = 10;
const EMPTY = Buffer.alloc(0);

/**
 * Removes holes from a followed file. A writer that is not in append mode keeps its offset after a truncation, so the
 * file reads as zeros up to its next write. Such a hole is at the start of the file, or after another writer's lines.
 * This also puts back the byte-order mark that the truncation removed.
 */
export class HoleFilter {
  readonly #layout: TextLayout;
  /** The byte-order mark that the text had before the latest truncation or rotation. */
  #mark: Buffer = EMPTY;
  /** How many zeros have been dropped from the start of the file. It is `undefined` once the text has begun. */
  #leadingZeros: number | undefined = 0;
  /** False for UTF-16, for gzip and with a separator, where zeros after a line break can be data. */
  #removesLaterHoles = false;
  #isAtLineStart = false;

  constructor(layout: TextLayout) {
    this.#layout = layout;
  }

  /** Call this when the next bytes will be the first of a file. */
  restart(): void {
    this.#leadingZeros = 0;
    this.#isAtLineStart = false;
  }

  filter(bytes: Buffer): Buffer {
    const text = this.#leadingZeros === undefined ? bytes : this.#withoutLeadingHole(bytes, this.#leadingZeros);
    return text.length && this.#removesLaterHoles ? this.#withoutLaterHoles(text) : text;
  }

  #withoutLeadingHole(bytes: Buffer, earlierZeros: number): Buffer {
    // UTF-32 can start with zeros. They are kept, so that it is recognised and refused later.
    const rest = unsupportedKind(bytes) ? bytes : afterZeros(bytes);
    const zeros = earlierZeros + bytes.length - rest.length;
    this.#leadingZeros = rest.length ? undefined : zeros;
    if (!rest.length) return rest;

    const lostMark = zeros || this.#continuesUtf16(rest) ? this.#mark : EMPTY;
    // In UTF-16, the last zero can be the first half of a character.
    const ownZeros = zeros % this.#layout.codecOf(lostMark).width;
    const text = Buffer.concat([lostMark, Buffer.alloc(ownZeros), rest]);
    this.#mark = markIn(text);
    // A lone first byte does not yet show whether a mark or gzip follows.
    const isUndecided = text.length === 1 && text[0] !== LF;
    const isPlainText = !isUndecided && !startsWith(text, GZIP) && this.#layout.codecOf(text).width === 1;
    this.#removesLaterHoles = !this.#layout.separator && isPlainText;
    return text;
  }

  /**
   * Whether a file that starts with these bytes goes on in the UTF-16 of the text before it, with no mark of its own.
   * Every line break in UTF-16 has a zero byte, which tells it from a file that was rewritten as UTF-8.
   */
  #continuesUtf16(start: Buffer): boolean {
    const namesItsFormat = markOf(start) || startsWith(start, GZIP) || unsupportedKind(start);
    return !namesItsFormat && this.#layout.codecOf(this.#mark).width === 2 && start.includes(0);
  }

  #withoutLaterHoles(bytes: Buffer): Buffer {
    const parts: Buffer[] = [];
    let rest = this.#isAtLineStart ? afterZeros(bytes) : bytes;
    // Searching for one byte is much faster than for two, and most chunks have no zero at all.
    while (rest.includes(0) && rest.includes('\n\0')) {
      const end = rest.indexOf('\n\0') + 1;
      parts.push(rest.subarray(0, end));
      rest = afterZeros(rest.subarray(end));
    }
    this.#isAtLineStart = !rest.length || rest.at(-1) === LF;
    return parts.length ? Buffer.concat([...parts, rest]) : rest;
  }
}
