import { closedBy, closingDeadline } from '../base/closing-limit.js';
import { now } from '../base/host.js';
import { Periodic } from '../base/periodic.js';
import { allClosed, attempt, type Closing } from '../base/promises.js';
import type { Values } from '../kit/generate.js';
import type { Scope } from '../kit/scope.js';
import { Batch } from './batch.js';
import { Claims } from './claims.js';
import type { ReleasableRedisEntry } from './entry.js';
import { GroupConnection } from './group-connection.js';
import { GroupReader } from './group-reader.js';
import { IdleClaimer } from './idle-claimer.js';
import { IdleSearch } from './idle-search.js';
import { KeptEntries } from './kept-entries.js';
import type { Member } from './member.js';
import { partWith } from './parting.js';
import type { StreamKey } from './stream-key.js';

/** One run of `fromRedisStream`. It fetches entries, keeps its claims on them up, and gives back what is left over. */
export class Worker<T> {
  readonly #stream: StreamKey;
  readonly #member: Member;
  readonly #claims: Claims;
  readonly #kept?: KeptEntries;
  readonly #batch: Batch<T>;
  readonly #connection: GroupConnection;
  readonly #claimer: IdleClaimer;
  readonly #reader: GroupReader<T>;
  readonly #renewals: Periodic;
  /** The claim of an idle entry that is under way. */
  #claiming: Closing;

  constructor(scope: Scope, stream: StreamKey, member: Member) {
    const { claimAfter, keepFor } = member;
    this.#stream = stream;
    this.#member = member;
    this.#claims = new Claims(stream, member);
    if (keepFor > 0) this.#kept = new KeptEntries(this.#claims, keepFor);
    this.#batch = new Batch(scope, this.#claims, claimAfter, this.#kept);
    const search = new IdleSearch(claimAfter);
    this.#connection = new GroupConnection(stream, member.group);
    this.#claimer = new IdleClaimer(this.#connection, member, search, this.#kept);
    this.#reader = new GroupReader(stream, this.#connection, member, this.#batch, search);
    this.#claims.onReleased = ids => {
      search.lookFor(ids);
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
    const claimer = this.#claimer;
    for (;;) {
      // Entries that have been idle for `claimAfter` are claimed one at a time. An entry that kills its worker then
      // does not use up the deliveries of the entries next to it.
      for (let turn = 0; turn < this.#member.quantity && now() >= claimer.dueAt; turn++) {
        this.#claiming = this.#reader.claim(claimer);
        await this.#claiming;
        this.#claiming = undefined;
        yield* this.#batch.handOver();
      }
      await this.#reader.read(claimer.dueAt - now());
      yield* this.#batch.handOver();
    }
  }

  close(): Closing {
    this.#renewals.close();
    this.#claims.close();
    const disconnecting = this.#connection.close();
    const part = (): Promise<void> =>
      partWith(this.#stream, this.#member, {
        unused: [...this.#batch.takeAll(), ...this.#claimer.unconfirmed],
        unseen: this.#reader.unseenRanges,
        kept: this.#kept?.takeAll() ?? [],
      });
    // The connection lets a claim finish, and its entry lands in the batch.
    const parting = attempt(part, this.#claiming);
    // The wait is limited, so that a stop is prompt while Redis is away.
    return closedBy(allClosed([disconnecting, parting]), closingDeadline(false));
  }
}
