import { type Check, expectString, refuse } from '../base/checks.js';
import { type Command, expectClient, type RedisClient, type Route, routeOf } from './client.js';
import { type OnOutage, Outages } from './outages.js';
import { keyPrefixOf } from './private-members.js';

export const expectName: Check = (name, parameter, value) => {
  expectString(name, parameter, value);
  if (value === '') refuse(name, parameter, 'a non-empty string', value, RangeError);
};

/** Command options with which replies come as plain strings and arrays, whatever type mapping the client has. */
export const PLAIN = { typeMapping: {} };

/** The key of one Redis stream, and the means to send commands about it through the user's client. */
export class StreamKey {
  /** The key as Redis sees it, with the client's key prefix. */
  readonly key: string;
  readonly deadKey: string;
  readonly route: Route;
  readonly outages: Outages;

  /** Checks `client` and `key`. `name` is the public function that errors name. */
  constructor(name: string, client: RedisClient, key: string, onOutage?: OnOutage) {
    expectClient(name, client);
    expectName(name, 'key', key);
    this.key = keyPrefixOf(name, client) + key;
    this.deadKey = `${this.key}:dead`;
    this.route = routeOf(name, client, this.key);
    this.outages = new Outages(name, client, this.key, this.route, onOutage);
  }

  /** The command for a script over the stream and its dead letters. */
  script(source: string, values: string[]): Command {
    return ['EVAL', source, '2', this.key, this.deadKey, ...values];
  }

  /** Replies come as plain strings and arrays. */
  send<Reply>(command: Command, signal?: AbortSignal): Promise<Reply> {
    const options = signal ? { ...PLAIN, abortSignal: signal } : PLAIN;
    return this.outages.waitOutOnClient(() => this.route.send(command, options) as Promise<Reply>, { signal });
  }
}
