import { Stopped } from '../base/errors.js';
import { nextTurn, now } from '../base/host.js';
import { attempt, ignore } from '../base/promises.js';
import { LazySignal } from '../base/signals.js';
import { at } from '../base/timers.js';
import type { Command, NodeClient } from './client.js';
import { CREATE_GROUP } from './scripts.js';
import { replyCode, type StreamKey } from './stream-key.js';

/** How long a reply may be overdue, where the client has no time-out of its own. */
const PATIENCE = 10_000;

/** A reader's own connection, made when it is first needed and again after it drops, with the group sure to exist. */
export class GroupConnection extends LazySignal {
  readonly #stream: StreamKey;
  readonly #group: string;

  #connection?: NodeClient;
  #destroy: () => unknown = ignore;
  #database?: string;
  #patience = PATIENCE;
  /** Time-outs in a row. Each doubles the patience, so that a reply which is only large gets through in the end. */
  #silences = 0;
  #giveUp: (error: unknown) => void = ignore;

  constructor(stream: StreamKey, group: string) {
    super();
    this.#stream = stream;
    this.#group = group;
  }

  /** The longest that a read should block, since a silent link is noticed only after that. */
  get longestBlock(): number {
    return this.#patience;
  }

  /** `blocks` is how long the command may wait on the server. */
  send<Reply>(command: Command, blocks = 0, options?: object): Promise<Reply> {
    return this.#stream.persist(() => this.#attempt(command, blocks, options) as Promise<Reply>, this.signal);
  }

  /** Destroying the socket is the only way to interrupt a blocking read. */
  close(): void {
    this.abort();
    this.#giveUp(new Stopped());
    this.#disconnect();
  }

  async #attempt(command: Command, blocks: number, options?: object): Promise<unknown> {
    this.signal.throwIfAborted();
    try {
      if (this.#connection && this.#stream.route.hasLeft?.(this.#connection)) this.#disconnect();
      const connection = this.#connection ?? (await this.#connect());
      const reply = await this.#inTime(connection.sendCommand(command, options), blocks);
      this.#silences = 0;
      return reply;
    } catch (cause) {
      this.#disconnect();
      // The stream was deleted, Redis came back empty, or it became a replica. Connecting again makes the group again.
      if (['NOGROUP', 'UNBLOCKED'].includes(replyCode(cause)!)) throw new Error('The group is gone', { cause });
      throw cause;
    }
  }

  async #connect(): Promise<NodeClient> {
    const node = await this.#inTime(this.#stream.route.locate());
    const { socket, commandOptions } = node.options ?? {};
    this.#patience = socket?.socketTimeout || commandOptions?.timeout || PATIENCE;
    this.#database ??= await this.#inTime(databaseOf(node));
    this.signal.throwIfAborted();
    // The client's own reconnecting is off, because its timer would outlive a stop. So are its time-outs, its pings,
    // its cache and its type mapping, so that a read can block and its reply is plain.
    const connection = (this.#connection = node.duplicate({
      socket: { ...socket, reconnectStrategy: false, socketTimeout: undefined },
      pingInterval: undefined,
      clientSideCache: undefined,
      commandOptions: { timeout: 0 },
    }));
    // Every such error also rejects the command or the connect that it hit.
    connection.on('error', ignore);
    // Version 5 loses track of a socket that is destroyed while it is being opened, so that waits until it is open.
    const opened = new Promise<void>(resolve => connection.on('connect', resolve));
    const connecting = connection.connect();
    this.#destroy = () => opened.then(() => connection.destroy());
    await this.#inTime(connecting);
    this.#destroy = () => connection.destroy();
    if (this.#database !== String(connection.options.database ?? 0))
      await this.#inTime(connection.sendCommand(['SELECT', this.#database]));
    await this.#inTime(connection.sendCommand(this.#stream.script(CREATE_GROUP, [this.#group])));
    return connection;
  }

  #inTime<T>(reply: Promise<T>, blocks = 0): Promise<T> {
    const due = now() + blocks + this.#patience * 2 ** Math.min(this.#silences, 4);
    let cancel: () => void = ignore;
    return new Promise<T>((resolve, reject) => {
      this.#giveUp = reject;
      // After a turn, so that a reply which came while this process was busy is read first.
      const onSilence = (): void => {
        this.#silences++;
        nextTurn(() => reject(new Error('Redis did not answer in time')));
      };
      reply.then(resolve, reject);
      this.signal.throwIfAborted();
      cancel = at(due, onSilence);
    }).finally(() => cancel());
  }

  #disconnect(): void {
    // Version 5 throws if the connection has closed by itself.
    attempt(this.#destroy);
    this.#destroy = ignore;
    this.#connection = undefined;
  }
}

/** Only the server knows what `select` has chosen. A user who may not ask gets the database of the client's options. */
async function databaseOf(node: NodeClient): Promise<string> {
  const info = await node
    .sendCommand(['CLIENT', 'INFO'])
    .catch(error => ['NOPERM', 'ERR'].includes(replyCode(error)!) || Promise.reject(error));
  return /\bdb=(\d+)/.exec(String(info))?.[1] ?? String(node.options?.database ?? 0);
}
