import { now } from '../base/host.js';
import { Queue } from '../base/queue.js';

/** The most milliseconds between two passes. */
const LONGEST_REST = 5000;

/** The most entries that one look for idle entries finds. */
export const PAGE_SIZE = 50;

/** Where to look: from the start of a range of ids, as Redis writes it, or at single ids. */
export type Place = { from: string } | { ids: string[] };

/**
 * When and where a reader next looks for entries to claim. A pass goes through the group's pending entries once, a page
 * at a time. An entry that the reader itself has given back is looked up by its id, because a pass for each would make
 * the server skip every held entry each time.
 */
export class IdleSearch {
  readonly #rest: number;
  #passDueAt = 0;
  /** The start of the range of ids that is left of this pass. */
  #from = '-';
  #givenBack = new Queue<string>();

  constructor(claimAfter: number) {
    this.#rest = Math.min(claimAfter / 2, LONGEST_REST);
  }

  get dueAt(): number {
    return this.#givenBack.length ? 0 : this.#passDueAt;
  }

  /** Asks for a look at these entries without waiting for the next pass. */
  lookFor(ids: string[]): void {
    for (const id of ids) this.#givenBack.push(id);
  }

  /** A pass that is due comes first, so that constant releases cannot hide the entries of a dead worker. */
  takeNextPlace(): Place {
    if (now() < this.#passDueAt) {
      const length = Math.min(this.#givenBack.length, PAGE_SIZE);
      return { ids: Array.from({ length }, () => this.#givenBack.shift()) };
    }
    // A new pass finds all that has been given back so far.
    if (this.#from === '-') this.#givenBack = new Queue();
    return { from: this.#from };
  }

  /** `end` is the last id that a page of the pass has covered, or + if that was the last page. */
  finishPage(end: string): void {
    if (end === '+') {
      this.#from = '-';
      this.#passDueAt = now() + this.#rest;
    } else {
      this.#from = `(${end}`;
    }
  }
}
