import { type Check, expectString, refuse } from '../base/checks.js';
import { pause } from '../base/pause.js';
import { attempt } from '../base/promises.js';
import { type Command, expectClient, type RedisClient, refuseUntagged, type Route, routeOf } from './client.js';
import { keyPrefixOf } from './private-members.js';

export const expectName: Check = (name, parameter, value) => {
  expectString(name, parameter, value);
  if (value === '') refuse(name, parameter, 'a non-empty string', value, RangeError);
};

/** Redis starts each error with a word in capitals. An error without one came from the connection. */
export const replyCode = (error: unknown): string | undefined => /^[A-Z]{3,}(?= )/.exec((error as Error).message)?.[0];

/** Errors worth retrying: the server is starting, busy, demoted, full, or short of replicas, disk or connections. */
const TEMPORARY =
  /^(LOADING|BUSY|MASTERDOWN|TRYAGAIN|CLUSTERDOWN|READONLY|OOM|NOREPLICAS|MISCONF|ERR max number of clients) /;

const PLAIN = { typeMapping: {} };

/** The key of one Redis stream, and the means to send commands about it through the user's client. */
export class StreamKey {
  /** The key as Redis sees it, with the client's key prefix. */
  readonly key: string;
  readonly deadKey: string;
  readonly route: Route;
  readonly #name: string;
  readonly #client: RedisClient;

  /** Checks `client` and `key`. `name` is the public function that errors name. */
  constructor(name: string, client: RedisClient, key: string) {
    expectClient(name, client);
    expectName(name, 'key', key);
    this.#name = name;
    this.#client = client;
    this.key = keyPrefixOf(name, client) + key;
    this.deadKey = `${this.key}:dead`;
    this.route = routeOf(name, client, this.key);
  }

  /** The command for a script over the stream and its dead letters. */
  script(source: string, values: string[]): Command {
    return ['EVAL', source, '2', this.key, this.deadKey, ...values];
  }

  /** Replies come as plain strings and arrays, whatever type mapping the client has. */
  send<Reply>(command: Command, abortSignal?: AbortSignal): Promise<Reply> {
    const options = abortSignal ? { ...PLAIN, abortSignal } : PLAIN;
    return this.withRetries(() => this.route.send(command, options) as Promise<Reply>, abortSignal);
  }

  /** Retries `action` after a dropped connection or a temporary error, for as long as the client stays open. */
  async withRetries<T>(action: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    let cause: unknown;
    for (let wait = 20; this.#client.isOpen; wait = Math.min(wait * 2, 1000)) {
      try {
        return await action();
      } catch (error) {
        cause = error;
        this.#throwIfPermanent(error);
      }
      signal?.throwIfAborted();
      attempt(() => this.route.rediscover?.());
      await pause(wait, signal);
    }
    throw new Error(`${this.#name}: the Redis client is closed. Connect it first, and close it last`, { cause });
  }

  #throwIfPermanent(error: unknown): void {
    const code = replyCode(error);
    if (code === 'CROSSSLOT') refuseUntagged(this.#name, this.key);
    if (code === 'MOVED' || code === 'ASK') {
      if (this.route.isCluster) return;
      throw new Error(`${this.#name}: the key is on another server of a cluster. Use createCluster`, { cause: error });
    }
    if (error instanceof TypeError || (code && !TEMPORARY.test((error as Error).message))) throw error;
  }
}
