import type { Feed, Ping, Wake } from './feed.js';
import { type BufferOptions, Mailbox } from './mailbox.js';
import { type End, isMark, WAIT, type Wait } from './marks.js';
import { DONE, failure, type Outcome } from './outcome.js';
import { Reader } from './reader.js';
import type { Recipe } from './recipe.js';
import { Roster } from './roster.js';

/** A place at a hub. Until it is opened, values are queued for it and it does not set the pace. */
export type Seat<T> = Mailbox<T> & { accepts?: (value: T) => boolean };

/** One run of a source for several readers, at the pace of the slowest. It is closed when the last one leaves. */
export class Hub<T> {
  readonly #start: (wake: Wake) => Feed<T>;
  readonly #slack: number;
  readonly #seats = new Roster<Seat<T>>();
  /** Opened seats that hold more than `slack` values. Nothing is read while there are any. */
  readonly #lagging = new Set<Seat<T>>();
  #reader?: Feed<T>;
  #started = false;
  #waking = false;
  #wakeAgain = false;
  #lastPing?: Ping;

  constructor(start: (wake: Wake) => Feed<T>, slack = 0) {
    this.#start = start;
    this.#slack = slack;
  }

  reserve(limits: BufferOptions): Seat<T> {
    const seat: Seat<T> = new Mailbox<T>(limits, () => {
      this.#seats.delete(seat);
      if (this.#seats.size) return this.#caughtUp(seat);
      const reader = this.#reader;
      this.#reader = undefined;
      this.#lagging.clear();
      return reader?.close?.();
    });
    this.#seats.add(seat);
    return seat;
  }

  open(wake: Wake, seat = this.reserve({ buffer: Infinity })): Feed<T> {
    seat.wake = wake;
    if (!seat.outcome && seat.queue.length > this.#slack) this.#lagging.add(seat);
    if (!seat.outcome && !this.#reader) {
      // The first value waits for a microtask, so that all who attach in this tick get it.
      this.#started = false;
      try {
        this.#reader = this.#start(() => this.#wakeAll());
      } catch (error) {
        this.#end(failure(error));
      }
      Promise.resolve().then(() => {
        this.#started = true;
        this.#wakeAll();
      });
    }
    return {
      poll: () => this.#poll(seat),
      close: () => seat.close(),
      seal: () => (seat.end(DONE), true),
      ping: ping => {
        // One reader's last ping must not end the run for the others.
        if (ping.final && this.#seats.size > 1) return false;
        return this.#lastPing === ping || !!this.#reader?.ping?.((this.#lastPing = ping));
      },
    };
  }

  #poll(seat: Seat<T>): T | End | Wait {
    while (!seat.queue.length && !seat.outcome) {
      if (!this.#started || this.#lagging.size) return WAIT;
      try {
        const value = this.#reader!.poll();
        if (isMark(value)) {
          if (value === WAIT) return WAIT;
          this.#end(DONE);
        } else if (this.#seats.list.length === 1 && !seat.accepts) return value;
        else this.#deal(value);
      } catch (error) {
        this.#end(failure(error));
      }
    }
    const value = seat.poll();
    if (seat.queue.length <= this.#slack) this.#caughtUp(seat);
    return value;
  }

  #deal(value: T): void {
    for (const seat of this.#seats.list) {
      if (seat.accepts?.(value) !== false) seat.put(value);
      if (seat.wake && seat.queue.length > this.#slack) this.#lagging.add(seat);
    }
    this.#wakeAll();
  }

  #end(outcome: Outcome): void {
    // The seats are cleared first, so that a reader who starts again on hearing of the end gets a new run.
    const { list } = this.#seats;
    for (const seat of list) this.#seats.delete(seat);
    for (const seat of list) seat.end(outcome);
  }

  #caughtUp(seat: Seat<T>): undefined {
    if (this.#lagging.delete(seat) && !this.#lagging.size) this.#wakeAll();
  }

  /** A woken reader polls at once, which can wake the rest again: a loop keeps that from nesting. */
  #wakeAll(): void {
    this.#wakeAgain = true;
    if (this.#waking) return;
    this.#waking = true;
    while (this.#wakeAgain) {
      this.#wakeAgain = false;
      const { list } = this.#seats;
      for (let index = 0; index < list.length; index++) list[index].wake?.();
    }
    this.#waking = false;
  }
}

export const hubOf = <T>(source: Recipe<T>, slack?: number): Hub<T> => new Hub(wake => new Reader(source, wake), slack);

export function shared<T>(source: Recipe<T>, slack?: number): Recipe<T> {
  const hub = hubOf(source, slack);
  return { open: wake => hub.open(wake), inputs: [source], drains: true };
}
