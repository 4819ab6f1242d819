import { Buffer } from 'node:buffer';
import { ignore } from '../../base/promises.js';
import { markOf } from '../../text/byte-order-marks.js';
import { startsWith } from '../../text/bytes.js';
import { GZIP, unsupportedKind } from '../../text/formats.js';
import { markIn } from '../codecs.js';
import { afterZeros } from '../zeros.js';
import type { TextLayout } from './text-layout.js';

const LF = 10;
const EMPTY = Buffer.alloc(0);

export interface Hole {
  /** How many bytes of this file the filter has given before the hole. */
  readonly offset: number;
  /** How many it has removed there, less those of a byte-order mark that it has put back. */
  readonly length: number;
}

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
  /** How many bytes of this file have been given. */
  #given = 0;
  #onHole: (hole: Hole) => void = ignore;

  constructor(layout: TextLayout) {
    this.#layout = layout;
  }

  /** Call this when the next bytes will be the first of a file. */
  restart(onHole: (hole: Hole) => void = ignore): void {
    this.#leadingZeros = 0;
    this.#isAtLineStart = false;
    this.#given = 0;
    this.#onHole = onHole;
  }

  /** Call this after `restart` if the next bytes will start a line further on in the file, whose text has this mark. */
  passStart(mark: Buffer): void {
    this.#leadingZeros = undefined;
    this.#isAtLineStart = true;
    this.#mark = mark;
    this.#removesLaterHoles = this.#isPlainLines(mark);
  }

  filter(bytes: Buffer): Buffer {
    const text = this.#leadingZeros === undefined ? bytes : this.#withoutLeadingHole(bytes, this.#leadingZeros);
    const kept = text.length && this.#removesLaterHoles ? this.#withoutLaterHoles(text) : text;
    this.#given += kept.length;
    return kept;
  }

  #isPlainLines(start: Buffer): boolean {
    return !this.#layout.separator && !startsWith(start, GZIP) && this.#layout.codecOf(start).width === 1;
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
    this.#onHole({ offset: 0, length: zeros - ownZeros - lostMark.length });
    this.#mark = markIn(text);
    // A lone first byte does not yet show whether a mark or gzip follows.
    const isUndecided = text.length === 1 && text[0] !== LF;
    this.#removesLaterHoles = !isUndecided && this.#isPlainLines(text);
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
    let offset = this.#given;
    let rest = this.#isAtLineStart ? this.#afterHole(bytes, offset) : bytes;
    // Searching for one byte is much faster than for two, and most chunks have no zero at all.
    while (rest.includes(0) && rest.includes('\n\0')) {
      const end = rest.indexOf('\n\0') + 1;
      parts.push(rest.subarray(0, end));
      offset += end;
      rest = this.#afterHole(rest.subarray(end), offset);
    }
    this.#isAtLineStart = !rest.length || rest.at(-1) === LF;
    return parts.length ? Buffer.concat([...parts, rest]) : rest;
  }

  #afterHole(bytes: Buffer, offset: number): Buffer {
    const rest = afterZeros(bytes);
    if (rest.length < bytes.length) this.#onHole({ offset, length: bytes.length - rest.length });
    return rest;
  }
}
