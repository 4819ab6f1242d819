import { closedBy, closingDeadline } from '../base/closing-limit.js';
import { Stopped } from '../base/errors.js';
import { nextTurn, now } from '../base/host.js';
import { attempt, type Closing, ignore } from '../base/promises.js';
import { LazySignal } from '../base/signals.js';
import { at } from '../base/timers.js';
import type { Command, NodeClient } from './client.js';
import { replyCode } from './outages.js';
import { CREATE_GROUP } from './scripts.js';
import type { StreamKey } from './stream-key.js';

/** How many milliseconds a reply may be overdue, if the client has no time-out of its own. */
const DEFAULT_TIMEOUT = 10_000;

/** An interruption costs a new connection, so a read first gets this many milliseconds to finish by itself. */
const INTERRUPT_AFTER = 50;

/** Stands for the reply to a command that takes entries, if that failed or was interrupted. It may still have run. */
export const LOST: unique symbol = Symbol();

/**
 * A reader's own connection. It is made when it is first needed, and again after it drops. Connecting also creates the
 * consumer group if that is missing.
 */
export class GroupConnection extends LazySignal {
  /** The id of the group's newest pending entry when the first connection was made. */
  newestPendingAtStart?: string;
  readonly #stream: StreamKey;
  readonly #group: string;

  #connection?: NodeClient;
  #destroy: () => unknown = ignore;
  #database?: string;
  #timeout = DEFAULT_TIMEOUT;
  /** Each doubles the next time-out, up to 16 times its length, so that a large, slow reply gets through in the end. */
  #timeoutsInARow = 0;
  #rejectPending: (error: unknown) => void = ignore;
  /** The reply to the command that is under way, unless that is a read. */
  #promptReply: Closing;
  /** An interruption has been asked for since the latest read was started. */
  #isReadUnwanted = false;
  /** While a read is on the server, starts the timer that interrupts it. */
  #startInterruption?: () => void;

  constructor(stream: StreamKey, group: string) {
    super();
    this.#stream = stream;
    this.#group = group;
  }

  /** The longest that a read should block on the server. A dead connection is not noticed while a read blocks. */
  get longestBlock(): number {
    return this.#timeout;
  }

  /** For a command that the server answers at once, and that is safe to repeat. */
  send<Reply>(command: Command, options?: object): Promise<Reply> {
    return this.#withConnection(connection => this.#sendPrompt<Reply>(connection, command, options));
  }

  /** Runs a script that is safe to repeat. `values` are the ARGV that follow the group. */
  run<Reply>(script: string, values: string[]): Promise<Reply> {
    return this.send(this.#scriptCommand(script, values));
  }

  /** As `run`, for a script that takes entries. */
  runOnce<Reply>(script: string, values: string[]): Promise<Reply | typeof LOST> {
    return this.#once(connection => this.#sendPrompt<Reply>(connection, this.#scriptCommand(script, values)));
  }

  /** For a command that takes entries, and may wait on the server for `blockMillis`. */
  read<Reply>(command: Command, blockMillis: number): Promise<Reply | typeof LOST> {
    this.#isReadUnwanted = false;
    return this.#once(async connection => {
      let cancel: () => void = ignore;
      let isInterrupted = false;
      this.#startInterruption = () => {
        this.#startInterruption = undefined;
        cancel = at(now() + INTERRUPT_AFTER, () => {
          isInterrupted = true;
          this.#cutOff();
        });
      };
      if (this.#isReadUnwanted) this.#startInterruption();
      try {
        return (await this.#withTimeout(connection.sendCommand(command), blockMillis)) as Reply;
      } catch (error) {
        if (isInterrupted) return LOST;
        throw error;
      } finally {
        this.#startInterruption = undefined;
        cancel();
      }
    });
  }

  /** Makes the read that is under way, if there is one, finish soon. */
  interruptRead(): void {
    this.#isReadUnwanted = true;
    this.#startInterruption?.();
  }

  /** A read is cut off at once. Any other command gets a moment to finish, since its reply may name a claimed entry. */
  close(): Closing {
    this.abort();
    const answered = closedBy(this.#promptReply, closingDeadline(false));
    return attempt(() => this.#cutOff(), answered);
  }

  #scriptCommand(script: string, values: string[]): Command {
    return this.#stream.script(script, [this.#group, ...values]);
  }

  #sendPrompt<Reply>(connection: NodeClient, command: Command, options?: object): Promise<Reply> {
    this.#promptReply = this.#withTimeout(connection.sendCommand(command, options));
    return this.#promptReply.finally(() => {
      this.#promptReply = undefined;
    }) as Promise<Reply>;
  }

  /** Destroying the socket is the only way to interrupt a blocking read. */
  #cutOff(): void {
    this.#rejectPending(new Stopped());
    this.#disconnect();
  }

  /** Waits out a fault as `#withConnection` does, but then gives `LOST` and does not call `use` a second time. */
  #once<Reply>(use: (connection: NodeClient) => Promise<Reply>): Promise<Reply | typeof LOST> {
    let wasSent = false;
    return this.#withConnection<Reply | typeof LOST>(async connection => {
      if (wasSent) return LOST;
      wasSent = true;
      const reply = await use(connection);
      // Only here, since the small replies that follow a lost one do not show that a large one would get through.
      this.#timeoutsInARow = 0;
      return reply;
    });
  }

  #withConnection<Reply>(use: (connection: NodeClient) => Promise<Reply>): Promise<Reply> {
    return this.#stream.outages.waitOut(() => this.#attempt(use), this);
  }

  async #attempt<Reply>(use: (connection: NodeClient) => Promise<Reply>): Promise<Reply> {
    this.signal.throwIfAborted();
    try {
      if (this.#connection && this.#stream.route.isReplaced?.(this.#connection)) this.#disconnect();
      return await use(this.#connection ?? (await this.#connect()));
    } catch (cause) {
      this.#disconnect();
      // The stream was deleted, or the server restarted empty or became a replica. An error with no reply code is
      // retried, and the new connection creates the group again.
      if (['NOGROUP', 'UNBLOCKED'].includes(replyCode(cause)!)) throw new Error('The group is gone', { cause });
      throw cause;
    }
  }

  async #connect(): Promise<NodeClient> {
    const node = await this.#withTimeout(this.#stream.route.locate());
    const { socket, commandOptions } = node.options ?? {};
    this.#timeout = socket?.socketTimeout || commandOptions?.timeout || DEFAULT_TIMEOUT;
    this.#database ??= await this.#withTimeout(databaseOf(node));
    this.signal.throwIfAborted();
    // The copy does not reconnect by itself, because that timer would outlive a stop. It has no time-outs or pings, so
    // that a read can block, and no cache or type mapping, so that replies are plain.
    const connection = node.duplicate({
      socket: { ...socket, reconnectStrategy: false, socketTimeout: undefined },
      pingInterval: undefined,
      clientSideCache: undefined,
      commandOptions: { timeout: 0 },
    });
    this.#connection = connection;
    // An error event can be ignored, because the error also rejects the command or the `connect` that it interrupted.
    connection.on('error', ignore);
    // Version 5 of the client loses track of a socket that is destroyed while it is opening. So until the connection is
    // ready, destroying it first waits for the socket to open.
    const opened = new Promise<void>(resolve => connection.on('connect', resolve));
    const connecting = connection.connect();
    this.#destroy = () => opened.then(() => connection.destroy());
    await this.#withTimeout(connecting);
    this.#destroy = () => connection.destroy();
    if (this.#database !== String(connection.options.database ?? 0))
      await this.#withTimeout(connection.sendCommand(['SELECT', this.#database]));
    const newest = await this.#withTimeout(connection.sendCommand(this.#scriptCommand(CREATE_GROUP, [])));
    this.newestPendingAtStart ??= newest as string;
    return connection;
  }

  #withTimeout<T>(reply: Promise<T>, blockMillis = 0): Promise<T> {
    const due = now() + blockMillis + this.#timeout * 2 ** Math.min(this.#timeoutsInARow, 4);
    let cancel: () => void = ignore;
    return new Promise<T>((resolve, reject) => {
      this.#rejectPending = reject;
      // Rejects after a turn of the event loop, so that a reply which came while this process was busy is read first.
      const onTimeout = (): void => {
        this.#timeoutsInARow++;
        nextTurn(() => reject(new Error('Redis did not answer in time')));
      };
      reply.then(resolve, reject);
      this.signal.throwIfAborted();
      cancel = at(due, onTimeout);
    }).finally(() => cancel());
  }

  #disconnect(): void {
    // Version 5 throws if the connection has closed by itself.
    attempt(this.#destroy);
    this.#destroy = ignore;
    this.#connection = undefined;
  }
}

/**
 * Asks the server which database the client is on, since the client does not record a `select`. If the user may not run
 * `CLIENT INFO`, this falls back on the database in the client's options.
 */
async function databaseOf(node: NodeClient): Promise<string> {
  const info = await node.sendCommand(['CLIENT', 'INFO']).catch(error => {
    if (['NOPERM', 'ERR'].includes(replyCode(error)!)) return '';
    throw error;
  });
  return /\bdb=(\d+)/.exec(String(info))?.[1] ?? String(node.options?.database ?? 0);
}
