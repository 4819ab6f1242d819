import { type Check, expectString, isFunction, isObject, refuse } from '../base/checks.js';
import { pause } from '../base/pause.js';

/** What pullrx uses of a client from `createClient` of the `redis` package. */
export interface RedisClient {
  readonly isOpen: boolean;
  readonly options?: { socket?: object; keyPrefix?: { toString(): string } };
  sendCommand(command: string[], options?: object): Promise<unknown>;
  duplicate(overrides?: object): RedisClient;
  connect(): Promise<unknown>;
  destroy(): void;
  on(event: 'error', listener: () => void): unknown;
}

/** Checks the arguments that all three functions have, and gives the key as Redis will see it. */
export function keyOn(name: string, client: RedisClient, key: string): string {
  if (!isObject(client) || !isFunction(client.sendCommand) || !isFunction(client.destroy) || 'masters' in client) {
    refuse(name, 'client', "a client from the redis package's createClient", client);
  }
  expectName(name, 'key', key);
  return `${client.options?.keyPrefix ?? ''}${key}`;
}

export const expectName: Check = (name, parameter, value) => {
  expectString(name, parameter, value);
  if (value === '') refuse(name, parameter, 'a name', value, RangeError);
};

const PLAIN = { typeMapping: {} };

/** Replies come as plain strings and arrays, whatever type mapping the client has. */
export function send<Reply>(client: RedisClient, command: string[], abortSignal?: AbortSignal): Promise<Reply> {
  return client.sendCommand(command, abortSignal ? { ...PLAIN, abortSignal } : PLAIN) as Promise<Reply>;
}

/** Redis starts each error with a word in capitals. An error without one came from the connection. */
export const replyCode = (error: unknown): string | undefined => /^[A-Z]{3,}(?= )/.exec((error as Error).message)?.[0];

const PASSING = [undefined, 'LOADING', 'BUSY', 'MASTERDOWN', 'TRYAGAIN'];

/** Tries again after a dropped connection or a restart, for as long as the user's own client stays open. */
export async function persist<T>(
  name: string,
  client: RedisClient,
  action: () => Promise<T>,
  signal?: AbortSignal,
): Promise<T> {
  let cause: unknown;
  for (let wait = 20; client.isOpen; wait = Math.min(wait * 2, 1000)) {
    try {
      return await action();
    } catch (error) {
      if (error instanceof TypeError || !PASSING.includes(replyCode(error))) throw error;
      cause = error;
    }
    await pause(wait, signal);
  }
  throw new Error(`${name}: the Redis client is closed. Connect it first, and close it last`, { cause });
}
