import { isUtf8 } from 'node:buffer';
import type { Batch } from './batch.js';
import type { Delivery, Oversized, RawEntry } from './entry.js';
import { type GroupConnection, LOST } from './group-connection.js';
import type { IdleClaimer } from './idle-claimer.js';
import type { IdleSearch } from './idle-search.js';
import type { Member } from './member.js';
import { replyCode } from './outages.js';
import { BURY, GIVE_BACK_UNSEEN, inParts } from './scripts.js';
import type { StreamKey } from './stream-key.js';
import { type IdRange, UnseenEntries } from './unseen-entries.js';

/** RESP2 gives pairs of key and entries, and RESP3 gives a map. */
type ReadReply = [string, RawEntry[]][] | Record<string, RawEntry[]> | null;

/** The RESP type code of a string, `$`. */
const BLOB_STRING = 36;
const AS_BYTES = { typeMapping: { [BLOB_STRING]: Buffer } };

/** `fields` alternates names and contents. Returns the index of the contents of `value`, or -1. */
function indexOfValue(fields: string[]): number {
  for (let index = 0; index < fields.length; index += 2) if (fields[index] === 'value') return index + 1;
  return -1;
}

function entriesIn(reply: ReadReply): RawEntry[] {
  if (!reply) return [];
  return Array.isArray(reply) ? reply[0][1] : Object.values(reply)[0];
}

/** Fetches the entries of one consumer into its batch, and moves those that cannot be delivered to the dead letters. */
export class GroupReader<T> {
  readonly #stream: StreamKey;
  readonly #connection: GroupConnection;
  readonly #member: Member;
  readonly #batch: Batch<T>;
  readonly #search: IdleSearch;
  readonly #unseen: UnseenEntries;
  #isReading = false;

  constructor(stream: StreamKey, connection: GroupConnection, member: Member, batch: Batch<T>, search: IdleSearch) {
    this.#stream = stream;
    this.#connection = connection;
    this.#member = member;
    this.#batch = batch;
    this.#search = search;
    this.#unseen = new UnseenEntries(() => connection.newestPendingAtStart);
  }

  /** Where a stop at this moment could leave entries that were read and have not reached the batch. */
  get unseenRanges(): IdRange[] {
    return this.#isReading || this.#unseen.mayExist ? this.#unseen.ranges : [];
  }

  /** Fetches new entries, waiting up to `millis` for the first. */
  async read(millis: number): Promise<void> {
    const { group, consumer, quantity } = this.#member;
    const wait = Math.max(Math.ceil(Math.min(millis, this.#connection.longestBlock)), 0);
    const command = ['XREADGROUP', 'GROUP', group, consumer, 'COUNT', String(quantity)];
    command.push(...(wait > 0 ? ['BLOCK', String(wait)] : []), 'STREAMS', this.#stream.key, '>');
    this.#isReading = true;
    const reply = await this.#connection.read<ReadReply>(command, wait);
    if (reply === LOST) {
      this.#unseen.noteLostRead(wait);
      await this.#giveBackUnseen();
    } else {
      const raw = entriesIn(reply);
      this.#batch.fill(await this.#parse(raw));
      if (raw.length) this.#unseen.noteRead(raw[0][0], raw.at(-1)![0]);
    }
    this.#isReading = false;
  }

  /** Takes over the next entry that `claimer` finds, if it can be delivered. */
  async claim(claimer: IdleClaimer): Promise<void> {
    if (this.#unseen.mayExist) await this.#giveBackUnseen();
    await claimer.claimNext(async ([id, outcome, deliveries]) => {
      if (typeof outcome === 'string') {
        await this.#buryOversized(id, outcome);
      } else if (outcome) {
        this.#unseen.noteClaim(id);
        this.#batch.fill(await this.#parse([[id, outcome, deliveries]]));
      }
    });
  }

  #giveBackUnseen(): Promise<void> {
    return this.#unseen.giveBackWith(async ranges => {
      for (const part of inParts(ranges)) {
        const ids = await this.#connection.run<string[]>(GIVE_BACK_UNSEEN, [this.#member.consumer, ...part.flat()]);
        this.#search.lookFor(ids);
      }
    });
  }

  /** Parses the value of each entry. An entry without a valid one moves to the dead letters. */
  async #parse(raw: RawEntry[]): Promise<Delivery<T>[]> {
    const usable: Delivery<T>[] = [];
    for (const { 0: id, 1: fields, 2: deliveries = 1 } of raw) {
      const index = indexOfValue(fields);
      // The client decodes invalid UTF-8 as U+FFFD. A valid value can hold that too, so only the bytes can tell.
      const bytes = index > 0 && fields[index].includes('\uFFFD') ? (await this.#bytesOf(id))?.[index] : undefined;
      try {
        if (index < 0) throw new Error('it has no value field');
        if (bytes && !isUtf8(bytes)) throw new Error('it is not UTF-8');
        usable.push({ id, value: JSON.parse(fields[index]), deliveries });
      } catch (error) {
        const reason = `not valid JSON: ${(error as Error).message}`;
        const oversized = await this.#connection.run<Oversized | []>(BURY, [id, reason]);
        if (oversized.length) await this.#buryOversized(...oversized);
      }
    }
    return usable;
  }

  /**
   * Moves an entry with too many fields for a script to the dead letters. That is not atomic, so it is copied before it
   * is acknowledged: a crash can duplicate it, but cannot lose it.
   */
  async #buryOversized(id: string, reason: string): Promise<void> {
    const fields = await this.#bytesOf(id);
    const { key, deadKey, route } = this.#stream;
    const { group } = this.#member;
    const copy = fields && ['XADD', deadKey, '*', ...fields, 'reason', reason, 'group', group, 'entry', id];
    // If the server is out of memory, the entry stays pending for a later try. The worker carries on, to make room.
    const store = (): Promise<unknown> =>
      route.send(copy!).catch(error => (replyCode(error) === 'OOM' ? false : Promise.reject(error)));
    if (!copy || (await this.#stream.outages.waitOutOnClient(store, this.#connection)))
      await this.#connection.send(['XACK', key, group, id]);
  }

  async #bytesOf(id: string): Promise<Buffer[] | undefined> {
    const [entry] = await this.#connection.send<RawEntry<Buffer>[]>(['XRANGE', this.#stream.key, id, id], AS_BYTES);
    return entry?.[1];
  }
}
