import { now } from '../base/host.js';
import { ignore } from '../base/promises.js';
import type { Claim } from './entry.js';
import { Errands } from './errands.js';
import type { Member } from './member.js';
import { GIVE_BACK, giveBackArguments, inParts, RENEW, UNBURY } from './scripts.js';
import type { StreamKey } from './stream-key.js';

/** Gives a function that collects the items of one tick, and passes them to `send` together. */
function eachTick<T>(send: (items: T[]) => Promise<void>): (item: T) => Promise<void> {
  let items: T[] = [];
  let sent: Promise<void>;
  const sendAll = (): Promise<void> => {
    const all = items;
    items = [];
    return send(all);
  };
  return item => {
    if (items.push(item) === 1) sent = new Promise(resolve => process.nextTick(resolve)).then(sendAll);
    return sent;
  };
}

/** Acknowledges, renews and gives back what one reader holds. It uses the user's client, so it works after a stop. */
export class Claims {
  /** Hears of the entries whose acknowledgement has gone through or has failed. */
  onAcknowledged: (ids: string[]) => void = ignore;
  /** Hears of the entries that have been released, and so can be claimed. */
  onReleased: (ids: string[]) => void = ignore;
  readonly #stream: StreamKey;
  readonly #member: Member;
  readonly #errands: Errands;
  #earliestFetch = Infinity;

  constructor(stream: StreamKey, member: Member) {
    this.#stream = stream;
    this.#member = member;
    this.#errands = new Errands(stream, member.claimAfter);
  }

  acknowledge(id: string, fetchedAt: number): Promise<void> {
    this.#earliestFetch = Math.min(this.#earliestFetch, fetchedAt);
    return this.#acknowledge(id);
  }

  readonly #acknowledge = eachTick<string>(async ids => {
    const { group } = this.#member;
    const since = this.#earliestFetch;
    this.#earliestFetch = Infinity;
    try {
      const count = await this.#errands.send('ack', ['XACK', this.#stream.key, group].concat(ids));
      // An entry that was no longer pending may have moved to the dead letters while this worker was processing it.
      if (Number(count) < ids.length)
        await this.#errands.runScript('ack', UNBURY, [group, String(Math.ceil(now() - since)), ...ids]);
    } finally {
      this.onAcknowledged(ids);
    }
  });

  readonly release = eachTick<Claim>(async claims => {
    for (const part of inParts(claims))
      await this.#errands.runScript('release', GIVE_BACK, this.#arguments(giveBackArguments(part, 0)));
    this.onReleased(claims.map(({ id }) => id));
  });

  async extend(id: string): Promise<boolean> {
    const lost = await this.#errands.runScript<string[]>('extend', RENEW, this.#arguments([id]));
    return lost.length === 0;
  }

  /** Resets the idle time of those `ids` that this reader still holds, and resolves to the others. */
  async renew(ids: string[], signal: AbortSignal): Promise<string[]> {
    const lost: string[] = [];
    for (const part of inParts(ids))
      lost.push(...(await this.#stream.send<string[]>(this.#stream.script(RENEW, this.#arguments(part)), signal)));
    return lost;
  }

  /** Called when the reader has ended or stopped. From then on, no command waits for Redis without a limit. */
  close(): void {
    this.#errands.startLimits();
  }

  #arguments(values: string[]): string[] {
    return [this.#member.group, this.#member.consumer, ...values];
  }
}
