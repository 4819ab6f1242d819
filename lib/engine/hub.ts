import { DONE, failure, type Outcome } from '../base/outcome.js';
import { Roster } from '../base/roster.js';
import type { Feed, Stop, Wake } from './feed.js';
import { type BufferOptions, Mailbox } from './mailbox.js';
import { type End, isMark, type Wait, WAIT } from './marks.js';
import { order } from './order.js';
import type { RunContext } from './recipe.js';

/**
 * One reader's queue at a hub. If it has no reader yet, its values wait in it, and it does not hold the others back.
 */
export type Seat<T> = Mailbox<T> & { accepts?: (value: T) => boolean };

/** One run of a source for several readers, at the pace of the slowest. It is closed when the last one leaves. */
export class Hub<T> {
  readonly seats = new Roster<Seat<T>>();
  feed?: Feed<T>;
  /** The seat that started the run, until another joins. As a shortcut, its values and wakes skip the queue. */
  only?: Seat<T>;
  readonly #start: (wake: Wake, context: RunContext) => Feed<T>;
  readonly #slack: number;
  /** Opened seats that hold more than `slack` values. Nothing is read while there are any. */
  readonly #lagging = new Set<Seat<T>>();
  #started = false;
  #wakes = 0;

  constructor(start: (wake: Wake, context: RunContext) => Feed<T>, slack = 0) {
    this.#start = start;
    this.#slack = slack;
  }

  /** Adds a seat, which gets the values from now on. `name` and `limits` are for its queue. */
  reserve(name = '', limits: BufferOptions = { buffer: Infinity }): Seat<T> {
    const seat: Seat<T> = new Mailbox<T>(name, limits, earlier => {
      const { feed } = this;
      this.seats.delete(seat);
      this.only = undefined;
      if (!this.seats.size) this.feed = undefined;
      this.#caughtUp(seat);
      return this.feed === feed ? undefined : feed?.close?.(earlier);
    });
    this.only = undefined;
    this.seats.add(seat);
    return seat;
  }

  /** Gives a seat its reader. The first reader starts the run. */
  open(wake: Wake, context: RunContext, seat = this.reserve()): Feed<T> {
    seat.wake = stop => (stop ? wake(stop) : context.enter(wake));
    this.#noteIfLagging(seat);
    if (!seat.outcome && !this.feed) {
      // The first value waits for a microtask, so that all who attach in this tick get it.
      this.#started = false;
      try {
        this.feed = this.#start(stop => (this.only ? wake(stop) : this.#wakeAll(stop)), context);
      } catch (error) {
        this.#end(failure(error));
      }
      Promise.resolve().then(() => {
        this.#started = true;
        if (this.seats.size === 1 && !seat.outcome && !seat.size && !seat.accepts) this.only = seat;
        this.#wakeAll();
      });
    }
    return {
      poll: () => this.#poll(seat),
      close: earlier => seat.close(earlier),
      seal(promptly) {
        // This drains the seat alone, and not the source behind it. For a prompt seal, that is `StreamHub`'s job.
        if (!promptly) seat.end(DONE);
        return !promptly;
      },
    };
  }

  /** A seat with nothing queued reads the source itself, for all the seats, unless one of them lags. */
  #poll(seat: Seat<T>): T | End | Wait {
    while (this.only === seat || (!seat.size && !seat.outcome && this.#started && !this.#lagging.size)) {
      try {
        order.taken = 0;
        const value = this.feed!.poll();
        if (!isMark(value)) {
          if (this.only === seat) return value;
          // With a stamp, a `merge` of several branches can put the values back in the source's order.
          this.#deal(value, order.taken || ++order.issued);
        } else if (value === WAIT) return WAIT;
        else this.#end(DONE);
      } catch (error) {
        this.#end(failure(error));
      }
    }
    const value = seat.poll();
    const { taken } = order;
    if (!isMark(value) && seat.size <= this.#slack) this.#caughtUp(seat);
    order.taken = taken;
    return value;
  }

  #deal(value: T, stamp: number): void {
    for (const seat of this.seats.list) {
      if (seat.accepts?.(value) !== false) seat.put(value, stamp);
      this.#noteIfLagging(seat);
    }
    this.#wakeAll();
  }

  #end(outcome: Outcome): void {
    // The seats are cleared first, so that a reader who starts again on hearing of the end gets a new run.
    const { list } = this.seats;
    for (const seat of list) this.seats.delete(seat);
    this.#lagging.clear();
    for (const seat of list) seat.end(outcome);
  }

  #noteIfLagging(seat: Seat<T>): void {
    if (seat.wake && !seat.outcome && seat.size > this.#slack) this.#lagging.add(seat);
  }

  #caughtUp(seat: Seat<T>): void {
    if (this.#lagging.delete(seat) && !this.#lagging.size) this.#wakeAll();
  }

  /** A woken reader polls at once, and that can call this again. The nested call only asks for one more round. */
  #wakeAll(stop?: Stop): void {
    if (stop) {
      for (const seat of this.seats.list) {
        if (seat.wake) seat.wake(stop);
        else seat.end(stop);
      }
      return;
    }
    this.#wakes++;
    if (this.#wakes > 1) return;
    try {
      for (let done = 0; done < this.#wakes;) {
        done = this.#wakes;
        for (const seat of this.seats.list) seat.wake?.();
      }
    } finally {
      this.#wakes = 0;
    }
  }
}
