/** Collects one stretch of a text that comes in pieces. Each offset is in the current piece. */
export class Excerpt {
  /** The offset of the first character that has not been collected, or -1 if no stretch is open. */
  #start = -1;
  #limit = 0;
  #earlier: string[] = [];
  #earlierLength = 0;

  /** Opens a stretch, which stops growing once it is longer than `limit`. */
  open(start: number, limit: number): void {
    this.#start = start;
    this.#limit = limit;
  }

  get isOpen(): boolean {
    return this.#start >= 0;
  }

  isTooLong(end: number): boolean {
    return this.isOpen && this.#earlierLength + end - this.#start > this.#limit;
  }

  /** Call this at the end of each piece. */
  carry(piece: string): void {
    if (!this.isOpen) return;
    if (!this.isTooLong(piece.length)) this.#earlier.push(piece.slice(this.#start));
    this.#earlierLength += piece.length - this.#start;
    this.#start = 0;
  }

  /** Closes the stretch. Returns its text, or `undefined` if it is too long. */
  close(piece: string, end: number): string | undefined {
    let text = this.isTooLong(end) ? undefined : piece.slice(this.#start, end);
    if (this.#earlierLength) {
      if (text !== undefined) text = [...this.#earlier, text].join('');
      this.#earlier = [];
      this.#earlierLength = 0;
    }
    this.#start = -1;
    return text;
  }
}
