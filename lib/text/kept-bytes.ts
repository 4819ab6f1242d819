import { joinBytes } from './bytes.js';

/** A part this short takes in the next one, so that tiny chunks do not cost an object each. */
const SHORT_PART = 1024;

/** Copies of chunks, in order. They are copied because a source may use its buffer again. */
export class KeptBytes {
  length = 0;
  readonly #parts: Uint8Array[] = [];

  add(bytes: Uint8Array): void {
    const last = this.#parts.at(-1);
    if (last && last.length < SHORT_PART) this.#parts[this.#parts.length - 1] = joinBytes([last, bytes]);
    else this.#parts.push(new Uint8Array(bytes));
    this.length += bytes.length;
  }

  joined(): Uint8Array {
    return joinBytes(this.#parts);
  }
}
