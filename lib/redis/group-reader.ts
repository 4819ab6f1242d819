import { isUtf8 } from 'node:buffer';
import type { GroupConnection } from './group-connection.js';
import { BURY, CLAIM, limitArgument } from './scripts.js';
import { replyCode, type StreamKey } from './stream-key.js';

type RawEntry<Text = string> = [id: string, fields: Text[], deliveries?: number];

/** RESP2 gives pairs of key and entries, and RESP3 gives a map. */
type ReadReply = [string, RawEntry[]][] | Record<string, RawEntry[]> | null;

/** What a script gives back for an entry that it could not copy. */
type Oversized = [id: string, reason: string];

export interface Delivery<T> {
  id: string;
  value: T;
  deliveries: number;
}

const BLOB_STRING = 36;
const AS_BYTES = { typeMapping: { [BLOB_STRING]: Buffer } };

function placeOfValue(fields: string[]): number {
  for (let place = 0; place < fields.length; place += 2) if (fields[place] === 'value') return place + 1;
  return -1;
}

/** Fetches the entries of one consumer, and moves those that cannot be delivered to the dead letters. */
export class GroupReader<T> {
  readonly #stream: StreamKey;
  readonly #connection: GroupConnection;
  readonly #group: string;
  readonly #consumer: string;

  constructor(stream: StreamKey, connection: GroupConnection, group: string, consumer: string) {
    this.#stream = stream;
    this.#connection = connection;
    this.#group = group;
    this.#consumer = consumer;
  }

  /** New entries, waiting up to `millis` for the first. */
  async read(quantity: number, millis: number): Promise<Delivery<T>[]> {
    const wait = Math.ceil(Math.min(millis, this.#connection.longestBlock));
    const command = ['XREADGROUP', 'GROUP', this.#group, this.#consumer, 'COUNT', String(quantity)];
    command.push(...(wait > 0 ? ['BLOCK', String(wait)] : []), 'STREAMS', this.#stream.key, '>');
    const reply = await this.#connection.send<ReadReply>(command, Math.max(wait, 0));
    return this.#usable(Array.isArray(reply) ? reply[0][1] : reply ? Object.values(reply)[0] : []);
  }

  /** Deals with the oldest entry that has been idle for `millis`. Gives `undefined` if there is none. */
  async claim(millis: number, maximumDeliveries: number): Promise<Delivery<T>[] | undefined> {
    const reply = await this.#run<RawEntry[] | Oversized | null>(
      CLAIM,
      this.#consumer,
      String(millis),
      limitArgument(maximumDeliveries),
    );
    if (typeof reply?.[0] !== 'string') return reply ? this.#usable(reply as RawEntry[]) : undefined;
    await this.#buryByHand(...(reply as Oversized));
    return [];
  }

  async #usable(raw: RawEntry[]): Promise<Delivery<T>[]> {
    const usable: Delivery<T>[] = [];
    for (const { 0: id, 1: fields, 2: deliveries = 1 } of raw) {
      const place = placeOfValue(fields);
      // The client turns bytes that are no UTF-8 into this character, which a value may also really hold.
      const bytes = place > 0 && fields[place].includes('\uFFFD') ? (await this.#bytesOf(id))?.[place] : undefined;
      try {
        if (place < 0) throw new Error('it has no value field');
        if (bytes && !isUtf8(bytes)) throw new Error('it is not UTF-8');
        usable.push({ id, value: JSON.parse(fields[place]), deliveries });
      } catch (error) {
        const oversized = await this.#run<Oversized | []>(BURY, id, `not valid JSON: ${(error as Error).message}`);
        if (oversized.length) await this.#buryByHand(...oversized);
      }
    }
    return usable;
  }

  /** For an entry with more fields than a script can pass on. The copy comes first, so a crash can only double it. */
  async #buryByHand(id: string, reason: string): Promise<void> {
    const fields = await this.#bytesOf(id);
    const { key, deadKey, route } = this.#stream;
    const copy = fields && ['XADD', deadKey, '*', ...fields, 'reason', reason, 'group', this.#group, 'entry', id];
    // On a full server it stays pending for a later try, and the worker goes on to make room.
    const store = (): Promise<unknown> =>
      route.send(copy!).catch(error => (replyCode(error) === 'OOM' ? false : Promise.reject(error)));
    if (!copy || (await this.#stream.persist(store, this.#connection.signal)))
      await this.#connection.send(['XACK', key, this.#group, id]);
  }

  async #bytesOf(id: string): Promise<Buffer[] | undefined> {
    const [entry] = await this.#connection.send<RawEntry<Buffer>[]>(['XRANGE', this.#stream.key, id, id], 0, AS_BYTES);
    return entry?.[1];
  }

  #run<Reply>(script: string, ...values: string[]): Promise<Reply> {
    return this.#connection.send(this.#stream.script(script, [this.#group, ...values]));
  }
}
