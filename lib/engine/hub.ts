import { DONE, failure, type Outcome } from '../base/outcome.js';
import { Roster } from '../base/roster.js';
import type { Feed, Ping, Stop, Wake } from './feed.js';
import { type BufferOptions, Mailbox, type Replay } from './mailbox.js';
import { type End, isMark, type Wait, WAIT } from './marks.js';
import { order } from './order.js';
import { Reader } from './reader.js';
import type { Recipe, Run } from './recipe.js';

/** A place at a hub. Until it is opened, values are queued for it and it does not set the pace. */
export type Seat<T> = Mailbox<T> & { accepts?: (value: T) => boolean };

/** One run of a source for several readers, at the pace of the slowest. It is closed when the last one leaves. */
export class Hub<T> {
  readonly #start: (wake: Wake, run: Run) => Feed<T>;
  readonly #slack: number;
  readonly #replay?: Replay<T>;
  readonly #seats = new Roster<Seat<T>>();
  /** Opened seats that hold more than `slack` values. Nothing is read while there are any. */
  readonly #lagging = new Set<Seat<T>>();
  #feed?: Feed<T>;
  /** The reader who started the run, until another joins. Values and wakes go straight to it. */
  #only?: Seat<T>;
  #started = false;
  #waking = false;
  #wakeAgain = false;
  #lastPing?: Ping;

  constructor(start: (wake: Wake, run: Run) => Feed<T>, slack = 0, replay?: Replay<T>) {
    this.#start = start;
    this.#slack = slack;
    this.#replay = replay;
  }

  reserve(name: string, limits: BufferOptions): Seat<T> {
    const seat: Seat<T> = new Mailbox<T>(name, limits, earlier => {
      this.#seats.delete(seat);
      this.#only = undefined;
      if (this.#seats.size) return this.#caughtUp(seat);
      const feed = this.#feed;
      this.#feed = undefined;
      this.#lagging.clear();
      this.#replay?.clear();
      return feed?.close?.(earlier);
    });
    this.#only = undefined;
    this.#seats.add(seat);
    this.#replay?.fill(seat);
    return seat;
  }

  open(wake: Wake, run: Run, seat = this.reserve('', { buffer: Infinity })): Feed<T> {
    seat.wake = stop => (stop ? wake(stop) : run.enter(wake));
    if (!seat.outcome && seat.size > this.#slack) this.#lagging.add(seat);
    if (!seat.outcome && !this.#feed) {
      // The first value waits for a microtask, so that all who attach in this tick get it.
      this.#started = false;
      try {
        this.#feed = this.#start(stop => (this.#only ? wake(stop) : this.#wakeAll(stop)), { enter: run.enter });
      } catch (error) {
        this.#end(failure(error));
      }
      Promise.resolve().then(() => {
        this.#started = true;
        if (this.#seats.size === 1 && !seat.left && !seat.size && !seat.accepts && !this.#replay) this.#only = seat;
        this.#wakeAll();
      });
    }
    return {
      poll: () => this.#poll(seat),
      close: earlier => seat.close(earlier),
      seal: promptly => (promptly ? !!this.#only && !!this.#feed!.seal?.(true) : (seat.end(DONE), true)),
      ping: ping => {
        // One reader's last ping must not end the run for the others.
        if (ping.final && this.#seats.size > 1) return false;
        return this.#lastPing === ping || !!this.#feed?.ping?.((this.#lastPing = ping));
      },
    };
  }

  #poll(seat: Seat<T>): T | End | Wait {
    while (!seat.size && !seat.outcome) {
      const alone = this.#only === seat;
      if (!alone && (!this.#started || this.#lagging.size)) return WAIT;
      try {
        order.taken = 0;
        const value = this.#feed!.poll();
        if (!isMark(value)) {
          if (this.#only === seat) return value;
          this.#deal(value);
        } else if (value === WAIT) return WAIT;
        else this.#end(DONE);
      } catch (error) {
        this.#end(failure(error));
      }
    }
    const value = seat.poll();
    if (seat.size <= this.#slack) this.#caughtUp(seat);
    return value;
  }

  #deal(value: T): void {
    const stamp = order.taken;
    this.#replay?.keep(value);
    for (const seat of this.#seats.list) {
      if (seat.accepts?.(value) !== false) seat.put(value, stamp);
      if (seat.wake && seat.size > this.#slack) this.#lagging.add(seat);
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
  #wakeAll(stop?: Stop): void {
    if (stop) return this.#seats.list.forEach(seat => (seat.wake ? seat.wake(stop) : seat.end(stop)));
    this.#wakeAgain = true;
    if (this.#waking) return;
    this.#waking = true;
    try {
      while (this.#wakeAgain) {
        this.#wakeAgain = false;
        for (const seat of this.#seats.list) seat.wake?.();
      }
    } finally {
      this.#waking = false;
    }
  }
}

export const hubOf = <T>(source: Recipe<T>, slack?: number, replay?: Replay<T>): Hub<T> =>
  new Hub((wake, run) => new Reader(source, wake, run), slack, replay);

export function shared<T>(source: Recipe<T>, name?: string, slack?: number, replay?: Replay<T>): Recipe<T> {
  const hub = hubOf(source, slack, replay);
  return { name, open: (wake, run) => hub.open(wake, run), inputs: [source], drains: true, replays: !!replay };
}
