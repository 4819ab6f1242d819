import { closedBy } from '../base/closing-limit.js';
import { now } from '../base/host.js';
import { pause } from '../base/pause.js';
import { attempt, ignore } from '../base/promises.js';
import { closesOnSilence, type NodeClient, type RedisClient, refuseUntagged, type Route } from './client.js';

export type OnOutage = (error: Error) => unknown;

/** Redis starts each error with a word in capitals. An error without one came from the connection. */
export const replyCode = (error: unknown): string | undefined => /^[A-Z]{3,}(?= )/.exec((error as Error).message)?.[0];

/** Errors worth retrying: the server is starting, busy, demoted, full, or short of replicas, disk or connections. */
const TEMPORARY =
  /^(LOADING|BUSY|MASTERDOWN|TRYAGAIN|CLUSTERDOWN|READONLY|OOM|NOREPLICAS|MISCONF|ERR max number of clients) /;

/** How many milliseconds a command on the user's client may go unanswered before that is reported as an outage. */
const LONGEST_SILENCE = 5000;

/** Has the signal that calls a command off. It is asked for only after a fault, so it can be made on demand. */
interface Caller {
  readonly signal?: AbortSignal | undefined;
}

/** Tells the faults that pass from those that do not, and waits the former out. */
export class Outages {
  readonly #name: string;
  readonly #client: RedisClient & Partial<Pick<NodeClient, 'isReady' | 'options'>>;
  readonly #key: string;
  readonly #route: Route;
  readonly #onOutage?: OnOutage;

  constructor(name: string, client: RedisClient, key: string, route: Route, onOutage?: OnOutage) {
    this.#name = name;
    this.#client = client;
    this.#key = key;
    this.#route = route;
    this.#onOutage = onOutage;
  }

  /** Whether the client is known to have no connection. Pools and older clusters do not tell. */
  get isDisconnected(): boolean {
    return this.#client.isReady === false;
  }

  /**
   * As `waitOut`, for an action on the user's client. That client queues commands while it is disconnected, and
   * waits for a frozen server, both without an error. So here silence is reported to `onOutage` too.
   */
  waitOutOnClient<T>(action: () => Promise<T>, caller: Caller): Promise<T> {
    return this.waitOut(action, caller, this.#onOutage !== undefined);
  }

  /** Retries `action` after a dropped connection or a temporary error, for as long as the client stays open. */
  async waitOut<T>(action: () => Promise<T>, caller: Caller, reportsSilence = false): Promise<T> {
    let cause: unknown;
    for (let wait = 20; this.#client.isOpen; wait = Math.min(wait * 2, 1000)) {
      const reply = action();
      if (reportsSilence) await this.#reportUntilSettled(reply, caller);
      try {
        return await reply;
      } catch (error) {
        cause = error;
        this.#throwIfPermanent(error);
      }
      caller.signal?.throwIfAborted();
      if (this.#client.isOpen) await this.#onOutage?.(cause as Error);
      if (this.#client.isOpen) attempt(() => this.#route.recover?.());
      await pause(wait, caller.signal);
    }
    let advice = 'Connect it first, and close it last';
    if (closesOnSilence(this.#client)) advice += '. With socketTimeout, it needs a reconnectStrategy to stay open';
    throw new Error(`${this.#name}: the Redis client is closed. ${advice}`, { cause });
  }

  async #reportUntilSettled(reply: Promise<unknown>, { signal }: Caller): Promise<void> {
    const start = now();
    let isSettled = false;
    const settling = reply.catch(ignore).then(() => {
      isSettled = true;
    });
    if (this.isDisconnected) await this.#onOutage!(new Error(`${this.#name}: the Redis client is not connected`));
    for (;;) {
      await closedBy(settling, now() + LONGEST_SILENCE, signal);
      if (isSettled || signal?.aborted) return;
      await this.#onOutage!(new Error(`${this.#name}: Redis has not answered for ${Math.round(now() - start)} ms`));
    }
  }

  #throwIfPermanent(error: unknown): void {
    const code = replyCode(error);
    if (code === 'CROSSSLOT') refuseUntagged(this.#name, this.#key);
    if (code === 'MOVED' || code === 'ASK') {
      if (this.#route.isCluster) return;
      throw new Error(`${this.#name}: the key is on another server of a cluster. Use createCluster`, { cause: error });
    }
    if (error instanceof TypeError || (code && !TEMPORARY.test((error as Error).message))) throw error;
  }
}
