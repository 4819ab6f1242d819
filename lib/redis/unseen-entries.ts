import { now } from '../base/host.js';
import { compareIds } from './compare-ids.js';

/** The start and the end of a range of ids, as Redis writes them. */
export type IdRange = [start: string, end: string];

/**
 * Knows where to find the entries that Redis has delivered to a reader in a reply that never came. A read takes the
 * entries in order, so those come after the newest entry that the reader has received, and all that it holds does not.
 *
 * The server can miss that a connection has dropped. A read that was waiting on it then takes entries later, while the
 * reader goes on with a new connection. Those lie in the gaps between what the reader receives.
 */
export class UnseenEntries {
  readonly #newestAtStart: () => string | undefined;
  #newestReceived?: string;
  /** Until when a read whose reply is lost may take entries. It is unset once they have all been given back. */
  #lostReadEndsAt?: number;
  #gaps: IdRange[] = [];

  /** `newestAtStart` gives the id of the group's newest pending entry before the first fetch, once that is known. */
  constructor(newestAtStart: () => string | undefined) {
    this.#newestAtStart = newestAtStart;
  }

  get mayExist(): boolean {
    return this.#lostReadEndsAt !== undefined;
  }

  /** Whatever the consumer holds in these ranges, the reader has never received. */
  get ranges(): IdRange[] {
    const newest = this.#newest;
    return newest === undefined ? [] : [...this.#gaps, [`(${newest}`, '+']];
  }

  get #newest(): string | undefined {
    return this.#newestReceived ?? this.#newestAtStart();
  }

  /** A read has lost its reply, and may go on waiting on the server for `millis`. */
  noteLostRead(millis: number): void {
    this.#lostReadEndsAt = Math.max(this.#lostReadEndsAt ?? 0, now() + millis);
  }

  /** The ids can be lower than the previous read's, if the group was made again or a failover has set it back. */
  noteRead(first: string, last: string): void {
    if (this.mayExist && this.#isNew(first)) this.#gaps.push([`(${this.#newest}`, `(${first}`]);
    this.#newestReceived = last;
  }

  /** An entry in a gap must not be claimed before `giveBackWith` has cleared the gaps. */
  noteClaim(id: string): void {
    if (this.#isNew(id)) this.noteRead(id, id);
  }

  /** `giveBack` is passed the `ranges`. Nothing may be fetched until it has finished. */
  async giveBackWith(giveBack: (ranges: IdRange[]) => Promise<void>): Promise<void> {
    const isLastTime = now() >= this.#lostReadEndsAt!;
    await giveBack(this.ranges);
    this.#gaps = [];
    if (isLastTime) this.#lostReadEndsAt = undefined;
  }

  #isNew(id: string): boolean {
    return compareIds(id, this.#newest!) > 0;
  }
}
