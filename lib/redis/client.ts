import { isFunction, isObject, refuse } from '../base/checks.js';
import { attempt } from '../base/promises.js';
import { type AnyClient, expectPrivateMember } from './private-members.js';

/**
 * A client of the `redis` package, 5 or 6: from `createClient`, `createSentinel`, `createCluster` or
 * `createClientPool`.
 */
export interface RedisClient {
  readonly isOpen: boolean;
  sendCommand(...parameters: never): Promise<unknown>;
  destroy(): unknown;
}

export type Command = (string | Buffer)[];

/** The client of one server. Sentinel, cluster and pool clients are made of these. */
export interface NodeClient {
  readonly isOpen: boolean;
  readonly isReady: boolean;
  readonly options: {
    socket?: { host?: string; port?: number; socketTimeout?: number; reconnectStrategy?: unknown };
    database?: number;
    commandOptions?: { timeout?: number };
  };
  sendCommand(command: Command, options?: object): Promise<unknown>;
  duplicate(overrides: object): NodeClient;
  connect(): Promise<unknown>;
  destroy(): void;
  on(event: 'error' | 'connect', listener: () => void): unknown;
}

/** How to reach the server that has one key. It hides the differences between the kinds of client. */
export interface Route {
  readonly isCluster?: boolean;
  send(command: Command, options?: object): Promise<unknown>;
  /** The client of the server that has the key now. */
  locate(): Promise<NodeClient>;
  /** Whether the client knows that this server has been replaced. */
  isReplaced?(node: NodeClient): boolean;
  /** Called after a failure, to make the client refresh its list of servers and its connections to them. */
  recover?(): unknown;
}

/**
 * Whether a silence of `socketTimeout` closes this client for good, which the default `reconnectStrategy` makes it do.
 */
export function closesOnSilence({ options }: Partial<NodeClient>): boolean {
  return !!options?.socket?.socketTimeout && options.socket.reconnectStrategy === undefined;
}

/** A cluster or a pool stays open when one of its clients has closed on a silence, and fails each command for it. */
function reopenAfterSilence(node: NodeClient | undefined): void {
  if (node && !node.isOpen && closesOnSilence(node)) attempt(() => node.connect());
}

export function routeOf(name: string, client: AnyClient, key: string): Route {
  if ('masters' in client) return clusterRoute(name, client, key);
  if (isFunction(client.getMasterNode)) {
    expectPrivateMember(name, client, '_execute', 'to connect to the primary');
    return {
      send: (command, options) => client.sendCommand(false, command, options),
      // The public `getMasterNode` gives an address, but not the credentials and TLS settings that go with it.
      locate: () => client._execute(false, (node: NodeClient) => node),
      isReplaced({ options: { socket } }) {
        const primary = client.getMasterNode();
        return !!primary && (primary.host !== socket?.host || primary.port !== socket?.port);
      },
    };
  }
  const send: Route['send'] = (command, options) => client.sendCommand(command, options);
  if (!('idleClients' in client)) return { send, locate: async () => client };
  return {
    send,
    locate: async () => client.execute((node: NodeClient) => node),
    // Calls that are made together each get another of the pool's clients.
    recover: () => Promise.all(Array.from({ length: client.idleClients }, () => client.execute(reopenAfterSilence))),
  };
}

function clusterRoute(name: string, client: AnyClient, key: string): Route {
  if (!/^[^{]*\{[^}]+\}/.test(key)) refuseUntagged(name, key);
  expectPrivateMember(name, client, '_slots.rediscover', 'to follow a failover');
  // Without a time-out, version 5 of the client would queue a command for a dead server for ever.
  const send: Route['send'] = (command, options) =>
    client.sendCommand(key, false, command, { timeout: 5000, ...options });
  return {
    isCluster: true,
    send,
    async locate() {
      // A command with the key makes the client follow a slot that has moved.
      await send(['TYPE', key]);
      const slot = await send(['CLUSTER', 'KEYSLOT', key]);
      return client.nodeClient(client.slots[Number(slot)].master);
    },
    recover() {
      for (const master of client.masters) reopenAfterSilence(master.client);
      // The client learns of a failover only from a redirection, which a dead server never sends.
      const live = client.masters.find((master: { client?: NodeClient }) => master.client?.isReady);
      return live ? client._slots.rediscover(live.client) : undefined;
    },
  };
}

export function refuseUntagged(name: string, key: string): never {
  const expected = `a name with a hash tag on a cluster, such as "{${key.replace(/[{}]/g, '')}}"`;
  return refuse(name, 'key', expected, key, RangeError);
}

/** For the error message, names a client that is easily mistaken for a supported one. */
function hintFor(client: Record<PropertyKey, unknown>): string {
  if ('status' in client) return ' (not ioredis)';
  if (isFunction(client.disconnect) || isFunction(client.end)) return ' (this one is version 4 or older)';
  return '';
}

export function expectClient(name: string, client: unknown): void {
  const sends = isObject(client) && isFunction(client.sendCommand);
  if (sends && isFunction(client.destroy)) return;
  const hint = sends ? hintFor(client) : '';
  refuse(
    name,
    'client',
    `from createClient, createSentinel, createCluster or createClientPool of the redis package, version 5 or 6${hint}`,
    client,
  );
}
