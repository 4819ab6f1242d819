import { isFunction } from '../base/checks.js';
import { DONE, failure, type Outcome } from '../base/outcome.js';
import { attempt, type Closing } from '../base/promises.js';
import { Queue } from '../base/queue.js';
import { Roster } from '../base/roster.js';
import type { Wake } from '../engine/feed.js';
import { type BufferOptions, Mailbox } from '../engine/mailbox.js';
import { NONE, type None } from '../engine/marks.js';
import { order } from '../engine/order.js';
import type { RunContext } from '../engine/recipe.js';

/** Push to pull: whatever is sent goes into the mailbox of each reader. */
export class Channel<T> {
  outcome?: Outcome;
  readonly mailboxes = new Roster<Mailbox<T>>();
  readonly #name: string;
  readonly #limits: BufferOptions;
  readonly #connect?: () => unknown;

  /** What handlers have sent while a value was being delivered. */
  readonly #deferred = new Queue<() => void>();
  #disconnect: unknown;
  #sending = false;

  /** `connect` runs for the first reader, and may return a function that runs after the last. */
  constructor(name: string, limits: BufferOptions = {}, connect?: () => unknown) {
    this.#name = name;
    this.#limits = limits;
    this.#connect = connect;
  }

  open(wake: Wake, context: RunContext): Mailbox<T> {
    const mailbox: Mailbox<T> = new Mailbox<T>(this.#name, this.#limits, earlier => {
      this.mailboxes.delete(mailbox);
      return this.#disconnectIfIdle(earlier);
    });
    mailbox.wake = context === SETTERS ? wake : () => context.enter(wake);
    mailbox.seal = () => {
      this.inTurn(() => mailbox.end(DONE));
      return true;
    };
    this.join(mailbox);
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

  protected join(mailbox: Mailbox<T>): void {
    this.mailboxes.add(mailbox);
  }

  send(value: T): void {
    if (this.#sending) this.#deferred.push(this.deliver.bind(this, value));
    else this.#turn(value);
  }

  end(outcome: Outcome): void {
    this.outcome ??= outcome;
    const first = this.outcome;
    this.inTurn(() => this.mailboxes.list.forEach(mailbox => mailbox.end(first)));
  }

  /** Runs `action` now or, from inside a handler, after all readers have had the earlier values. */
  inTurn(action: () => void): void {
    this.#deferred.push(action);
    if (!this.#sending) this.#turn(NONE);
  }

  /** Puts `value` into every mailbox, without waiting for its turn. From outside, call it only inside `inTurn`. */
  deliver(value: T): void {
    const { list } = this.mailboxes;
    const stamp = ++order.issued;

    for (let index = 0; index < list.length; index++) {
      const mailbox = list[index];
      mailbox.put(value, stamp);
      mailbox.wake?.();
    }
  }

  /** Delivers `value`, and then all that the handlers have deferred. */
  #turn(value: T | None): void {
    // A callback may call `set` while a value passes through it. That value's stamp is put back afterwards.
    const { taken, sending } = order;
    this.#sending = true;
    order.sending = true;
    try {
      if (typeof value !== 'symbol' || value !== NONE) this.deliver(value);
      while (this.#deferred.length) this.#deferred.shift()();
    } finally {
      this.#sending = false;
      order.taken = taken;
      order.sending = sending;
    }
  }

  #disconnectIfIdle(earlier?: Closing): Closing {
    const disconnect = this.#disconnect;
    if (this.mailboxes.size || !isFunction(disconnect)) return undefined;
    this.#disconnect = undefined;
    return attempt(disconnect, earlier);
  }
}

/**
 * The context of a subscription's run. What a `set` calls directly stays in the async context of whoever called `set`.
 */
export const SETTERS: RunContext = { enter: call => call() };
