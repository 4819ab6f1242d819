import { isUtf8 } from 'node:buffer';
import type { GroupConnection } from './group-connection.js';
import { BURY, CLAIM, limitArgument } from './scripts.js';
import { replyCode, type StreamKey } from './stream-key.js';

type RawEntry<Text = string> = [id: string, fields: Text[], deliveries?: number];

/** RESP2 gives pairs of key and entries, and RESP3 gives a map. */
type ReadReply = [string, RawEntry[]][] | Record<string, RawEntry[]> | null;

/** What a script returns for an entry that has too many fields for Lua to copy to the dead letters. */
type Oversized = [id: string, reason: string];

export interface Delivery<T> {
  id: string;
  value: T;
  deliveries: number;
}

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
    return this.#parse(entriesIn(reply));
  }

  /**
   * Takes over the oldest entry that has been idle for `millis`. Resolves to a list of that one entry, to an empty list
   * if it cannot be delivered, or to `undefined` if no entry is idle.
   */
  async claim(millis: number, maximumDeliveries: number): Promise<Delivery<T>[] | undefined> {
    const reply = await this.#run<RawEntry[] | Oversized | null>(
      CLAIM,
      this.#consumer,
      String(millis),
      limitArgument(maximumDeliveries),
    );
    if (!reply) return undefined;
    if (typeof reply[0] !== 'string') return this.#parse(reply as RawEntry[]);
    await this.#buryOversized(...(reply as Oversized));
    return [];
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
        const oversized = await this.#run<Oversized | []>(BURY, id, `not valid JSON: ${(error as Error).message}`);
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
    const copy = fields && ['XADD', deadKey, '*', ...fields, 'reason', reason, 'group', this.#group, 'entry', id];
    // If the server is out of memory, the entry stays pending for a later try. The worker carries on, to make room.
    const store = (): Promise<unknown> =>
      route.send(copy!).catch(error => (replyCode(error) === 'OOM' ? false : Promise.reject(error)));
    if (!copy || (await this.#stream.withRetries(store, this.#connection.signal)))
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
