import { isFunction } from '../core/checks.js';
import type { Feed, Wake } from '../core/feed.js';
import { type BufferOptions, Mailbox } from '../core/mailbox.js';
import { DONE, failure, type Outcome } from '../core/outcome.js';
import { attempt, type Closing } from '../core/promises.js';
import { Queue } from '../core/queue.js';
import { Roster } from '../core/roster.js';

/** Push to pull: whatever is sent goes into the mailbox of each reader. */
export class Channel<T> {
  outcome?: Outcome;
  readonly mailboxes = new Roster<Mailbox<T>>();
  readonly #limits: BufferOptions;
  readonly #connect?: () => unknown;
  readonly #deferred = new Queue<() => void>();
  #disconnect: unknown;
  #sending = false;

  /** `connect` runs for the first reader, and may return a function that runs after the last. */
  constructor(limits: BufferOptions = {}, connect?: () => unknown) {
    this.#limits = limits;
    this.#connect = connect;
  }

  open(wake: Wake): Feed<T> {
    const mailbox: Mailbox<T> = new Mailbox<T>(this.#limits, () => {
      this.mailboxes.delete(mailbox);
      return this.#disconnectIfIdle();
    });
    mailbox.wake = wake;
    mailbox.seal = () => (this.inTurn(() => mailbox.end(DONE)), true);
    this.mailboxes.add(mailbox);
    if (this.outcome) mailbox.end(this.outcome);
    else if (this.mailboxes.size === 1) {
      try {
        this.#disconnect = this.#connect?.();
      } catch (error) {
        mailbox.end(failure(error));
      }
      // The source may have ended before `connect` could return its clean-up.
      mailbox.closing ??= this.#disconnectIfIdle();
    }
    return mailbox;
  }

  send(value: T): void {
    if (this.#sending) return this.#deferred.push(this.deliver.bind(this, value));
    this.#sending = true;
    this.deliver(value);
    this.#catchUp();
  }

  end(outcome: Outcome): void {
    const first = (this.outcome ??= outcome);
    this.inTurn(() => this.mailboxes.list.forEach(mailbox => mailbox.end(first)));
  }

  /** Runs `action` now or, from inside a handler, after all readers have had the earlier values. */
  inTurn(action: () => void): void {
    this.#deferred.push(action);
    if (!this.#sending) this.#catchUp();
  }

  /** Only for an action of `inTurn`. */
  deliver(value: T): void {
    const { list } = this.mailboxes;
    for (let index = 0; index < list.length; index++) {
      const mailbox = list[index];
      mailbox.put(value);
      mailbox.wake?.();
    }
  }

  #catchUp(): void {
    this.#sending = true;
    while (this.#deferred.length) this.#deferred.shift()();
    this.#sending = false;
  }

  #disconnectIfIdle(): Closing {
    const disconnect = this.#disconnect;
    if (this.mailboxes.size || !isFunction(disconnect)) return undefined;
    this.#disconnect = undefined;
    return attempt(disconnect);
  }
}
