import { closedBy, closingDeadline } from '../base/closing-limit.js';
import { now } from '../base/host.js';
import { Periodic } from '../base/periodic.js';
import { allClosed, type Closing } from '../base/promises.js';
import type { Values } from '../kit/generate.js';
import type { Scope } from '../kit/scope.js';
import { Batch } from './batch.js';
import { Claims } from './claims.js';
import type { ReleasableRedisEntry } from './entry.js';
import { GroupConnection } from './group-connection.js';
import { GroupReader } from './group-reader.js';
import { IdleSearch } from './idle-search.js';
import { KeptEntries } from './kept-entries.js';
import type { Member } from './member.js';
import type { StreamKey } from './stream-key.js';

/** One run of `fromRedisStream`. It fetches entries, keeps its claims on them up, and gives back what is left over. */
export class Worker<T> {
  readonly #member: Member;
  readonly #claims: Claims;
  readonly #kept?: KeptEntries;
  readonly #batch: Batch<T>;
  readonly #search: IdleSearch;
  readonly #connection: GroupConnection;
  readonly #reader: GroupReader<T>;
  readonly #renewals: Periodic;
  /** The latest claim of an idle entry, which may still be under way. */
  #claiming: Closing;

  constructor(scope: Scope, stream: StreamKey, member: Member) {
    const { claimAfter, keepFor } = member;
    this.#member = member;
    this.#claims = new Claims(stream, member);
    if (keepFor > 0) this.#kept = new KeptEntries(this.#claims, keepFor);
    this.#batch = new Batch(scope, this.#claims, claimAfter, this.#kept);
    this.#search = new IdleSearch(claimAfter);
    this.#connection = new GroupConnection(stream, member.group);
    this.#reader = new GroupReader(stream, this.#connection, member, this.#batch);
    this.#claims.onReleased = () => {
      this.#search.repeatNow();
      this.#connection.interruptRead();
    };
    this.#renewals = new Periodic(
      claimAfter / 3,
      () => Promise.all([this.#batch.renew(), this.#kept?.renew(scope.signal)]),
      error => scope.fail(error),
      () => true,
    );
  }

  async *entries(): Values<ReleasableRedisEntry<T>> {
    const search = this.#search;
    for (;;) {
      // Entries that have been idle for `claimAfter` are claimed one at a time. An entry that kills its worker then
      // does not use up the deliveries of the entries next to it.
      for (let turn = 0; turn < this.#member.quantity && now() >= search.dueAt; turn++) {
        this.#claiming = this.#reader.claim(search, this.#kept);
        await this.#claiming;
        yield* this.#batch.handOver();
      }
      await this.#reader.read(search.dueAt - now());
      yield* this.#batch.handOver();
    }
  }

  /**
   * Kept entries are renewed a last time, so that an operator which flushes at the end has a whole `claimAfter` to get
   * them acknowledged. They are not kept any longer, because a source cannot tell such an end from a stop that has
   * dropped them, and those would never be delivered again.
   */
  close(): Closing {
    const claims = this.#claims;
    const { quantity } = this.#member;
    const { unfinishedReadAfter } = this.#reader;
    const returnBatch = (): Closing => allClosed(claims.returnUnused(this.#batch.takeAll()));
    this.#renewals.close();
    claims.close();
    const closings = [
      this.#connection.close(),
      returnBatch(),
      unfinishedReadAfter === undefined ? undefined : claims.returnUnseen(unfinishedReadAfter, quantity),
      ...claims.renewOnceMore(this.#kept?.takeAll() ?? []),
      // The connection lets a claim finish, and its entry lands in the batch.
      this.#claiming?.then(returnBatch, returnBatch),
    ];
    if (this.#member.hasRandomName) claims.leave();
    return closedBy(allClosed(closings), closingDeadline(false));
  }
}
