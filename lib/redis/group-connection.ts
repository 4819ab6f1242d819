import { ignore } from '../base/promises.js';
import { LazySignal } from '../base/signals.js';
import { persist, type RedisClient, replyCode } from './client.js';

/** A reader's own connection, made when it is first needed and again after it drops, with the group sure to exist. */
export class GroupConnection {
  readonly #client: RedisClient;
  readonly #create: string[];
  readonly #stop = new LazySignal();
  #connection?: RedisClient;

  constructor(client: RedisClient, stream: string, group: string) {
    this.#client = client;
    this.#create = ['XGROUP', 'CREATE', stream, group, '0', 'MKSTREAM'];
  }

  send<Reply>(command: string[]): Promise<Reply> {
    return persist('fromRedisStream', this.#client, () => this.#attempt<Reply>(command), this.#stop.signal);
  }

  /** Destroying the socket is the only way to interrupt a blocking read. */
  close(): void {
    this.#stop.abort();
    this.#disconnect();
  }

  async #attempt<Reply>(command: string[]): Promise<Reply> {
    this.#stop.signal.throwIfAborted();
    try {
      return (await (this.#connection ?? (await this.#connect())).sendCommand(command)) as Reply;
    } catch (cause) {
      this.#disconnect();
      // The stream was deleted, or Redis came back empty. Connecting again makes the group again.
      if (['NOGROUP', 'UNBLOCKED'].includes(replyCode(cause)!)) throw new Error('The group is gone', { cause });
      throw cause;
    }
  }

  async #connect(): Promise<RedisClient> {
    // The client's own reconnecting is off, because its timer would outlive a stop. So are its time-outs,
    // its cache and its type mapping, so that a read can block and its reply is plain.
    const socket = { ...this.#client.options?.socket, reconnectStrategy: false, socketTimeout: undefined };
    const connection = (this.#connection = this.#client.duplicate({
      socket,
      clientSideCache: undefined,
      commandOptions: { timeout: 0 },
    }));
    // Every such error also rejects the command or the connect that it hit.
    connection.on('error', ignore);
    await connection.connect();
    await connection
      .sendCommand(this.#create)
      .catch(error => replyCode(error) === 'BUSYGROUP' || Promise.reject(error));
    return connection;
  }

  #disconnect(): void {
    this.#connection?.destroy();
    this.#connection = undefined;
  }
}
