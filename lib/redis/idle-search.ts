import { now } from '../base/host.js';

/** The most milliseconds between two passes. */
const LONGEST_REST = 5000;

/**
 * When and where a reader next looks for an entry to claim. A pass goes through the group's pending entries once, from
 * the oldest. Starting at the oldest for each claim would make the server skip every kept entry each time.
 */
export class IdleSearch {
  dueAt = 0;
  /** The start of the range of ids that is left of this pass, as Redis writes it. */
  from = '-';
  readonly #rest: number;
  #mustRepeat = false;

  constructor(claimAfter: number) {
    this.#rest = Math.min(claimAfter / 2, LONGEST_REST);
  }

  goOnAfter(id: string): void {
    this.from = `(${id}`;
  }

  finishPass(): void {
    this.from = '-';
    this.dueAt = this.#mustRepeat ? 0 : now() + this.#rest;
    this.#mustRepeat = false;
  }

  /** Asks for a whole pass without a rest. One that is under way does not count, as it may be past the entry. */
  repeatNow(): void {
    this.dueAt = 0;
    this.#mustRepeat = true;
  }
}
