import { compareIds } from './compare-ids.js';
import type { Claim, Oversized, RawEntry } from './entry.js';
import { type GroupConnection, LOST } from './group-connection.js';
import { type IdleSearch, PAGE_SIZE } from './idle-search.js';
import type { KeptEntries } from './kept-entries.js';
import type { Member } from './member.js';
import {
  CLAIM,
  claimArguments,
  FIND_AMONG,
  FIND_FROM,
  GIVE_BACK,
  giveBackArguments,
  limitArgument,
} from './scripts.js';

/** See the script `CLAIM`. */
type ClaimReply = RawEntry | Oversized | [id: string];

type PendingRow = [id: string, consumer: string, idle: number, deliveries: number];

/**
 * After this many lost replies in a row, an entry is left to the next pass. It may be too large for the connection, and
 * must not hold up the others. By then, the connection's time-out has reached its full length.
 */
const MOST_TRIES = 5;

/** The entries that `rows` name, each once, from the oldest. */
function claimsIn(rows: PendingRow[]): Claim[] {
  const byId = new Map(rows.map(([id, , , deliveries]) => [id, { id, deliveries }]));
  return [...byId.values()].sort((a, b) => compareIds(a.id, b.id));
}

/**
 * Claims the entries that have been idle for `claimAfter` or were given back. It finds candidates first, and then
 * claims one of those. So if a reply is lost, the entry that was taken is the candidate which the consumer now holds
 * with one more delivery.
 */
export class IdleClaimer {
  /** What a claim that is under way may have taken. The consumer holds one of these at most. */
  unconfirmed: Claim[] = [];
  readonly #connection: GroupConnection;
  readonly #member: Member;
  readonly #search: IdleSearch;
  readonly #kept?: KeptEntries;
  /** The entries that were found and are still to be tried, each with the delivery count that it had then. */
  #candidates: Claim[] = [];

  constructor(connection: GroupConnection, member: Member, search: IdleSearch, kept?: KeptEntries) {
    this.#connection = connection;
    this.#member = member;
    this.#search = search;
    this.#kept = kept;
  }

  /** When there is next something to claim or to look for. */
  get dueAt(): number {
    return this.#candidates.length ? 0 : this.#search.dueAt;
  }

  /** Passes the reply for the next entry to `accept`, if there is one. The entry is unconfirmed until that finishes. */
  async claimNext(accept: (reply: ClaimReply) => Promise<void>): Promise<void> {
    // A kept entry is idle if an outage or a blocked process has made its renewal late. The pipeline still has it.
    if (!this.#candidates.length)
      this.#candidates = claimsIn(await this.#find()).filter(({ id }) => !this.#kept?.has(id));
    if (!this.#candidates.length) return;
    this.unconfirmed = this.#candidates.map(({ id, deliveries }) => ({ id, deliveries: deliveries + 1 }));
    const reply = await this.#claimFirst();
    if (reply) await accept(reply);
    this.unconfirmed = [];
  }

  async #find(): Promise<PendingRow[]> {
    const { consumer, claimAfter } = this.#member;
    const place = this.#search.takeNextPlace();
    if ('ids' in place) return this.#connection.run(FIND_AMONG, [consumer, String(claimAfter), ...place.ids]);
    const values = [consumer, String(claimAfter), place.from, String(PAGE_SIZE)];
    const [end, rows] = await this.#connection.run<[string, PendingRow[]]>(FIND_FROM, values);
    this.#search.finishPage(end);
    return rows;
  }

  async #claimFirst(): Promise<ClaimReply | null> {
    const { consumer, claimAfter, maximumDeliveries } = this.#member;
    const values = [
      consumer,
      String(claimAfter),
      limitArgument(maximumDeliveries),
      ...claimArguments(this.#candidates),
    ];
    let lostId: string | undefined;
    for (let tries = 0; tries < MOST_TRIES; tries++) {
      const reply = await this.#connection.runOnce<ClaimReply | null>(CLAIM, values);
      if (reply !== LOST) {
        this.#goOnAfter(reply?.[0]);
        return reply;
      }
      [lostId] = await this.#connection.run<string[]>(GIVE_BACK, [consumer, ...giveBackArguments(this.unconfirmed, 1)]);
    }
    this.#goOnAfter(lostId ?? this.#candidates[0].id);
    return null;
  }

  /** Drops the candidates up to and including this one. With no id, it drops them all. */
  #goOnAfter(id: string | undefined): void {
    const index = this.#candidates.findIndex(candidate => candidate.id === id);
    this.#candidates = index < 0 ? [] : this.#candidates.slice(index + 1);
  }
}
