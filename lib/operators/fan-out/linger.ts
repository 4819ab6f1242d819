import { now } from '../../base/host.js';
import { type Closing, ignore } from '../../base/promises.js';
import { at } from '../../base/timers.js';
import { type Feed, relay, type Wake } from '../../engine/feed.js';
import type { Seat } from '../../engine/hub.js';
import { WAIT } from '../../engine/marks.js';
import { order } from '../../engine/order.js';
import type { Recipe, RunContext } from '../../engine/recipe.js';
import { StreamHub } from '../../engine/shared.js';

type Join<T> = (seat: Seat<T>) => void;

/** Like `shared`, but a run is closed only when it has had no reader for `millis`. */
export function lingering<T>(source: Recipe<T>, millis: number, slack?: number, join?: Join<T>): Recipe<T> {
  const sharing = new Lingering(new StreamHub(source, slack), millis, join);
  return {
    name: 'share',
    inputs: [source],
    drains: true,
    open: (wake, context) => sharing.open(wake, context),
    onDispose: () => sharing.release(),
  };
}

/**
 * A hub closes its run when its last seat goes. So each run here has one more seat, the keeper, which takes no values
 * and asks for none. With the keeper there, no reader is ever the only one, and so none can end the run early either.
 */
class Lingering<T> {
  readonly #hub: StreamHub<T>;
  readonly #millis: number;
  readonly #join?: Join<T>;
  #keeper?: Seat<T>;
  #cancelTimer: () => void = ignore;
  /** What was still queued for the last reader when it left. */
  #unread: T[] = [];
  /** True for a microtask after a reader has come back, so that all who come in that tick get the same values. */
  #isGathering = false;

  constructor(hub: StreamHub<T>, millis: number, join?: Join<T>) {
    this.#hub = hub;
    this.#millis = millis;
    this.#join = join;
  }

  /** How many readers the run has, or `undefined` if there is no run. */
  get #readers(): number | undefined {
    const { seats } = this.#hub;
    return seats.has(this.#keeper!) ? seats.size - 1 : undefined;
  }

  open(wake: Wake, context: RunContext): Feed<T> {
    const readers = this.#readers;
    const seat = this.#hub.reserve();
    if (readers === 0) this.#resume();
    if (readers === undefined) this.#addKeeper();
    else this.#catchUp(seat);
    const feed = this.#hub.open(wake, context, seat);
    return relay(feed, {
      poll: () => (this.#isGathering ? WAIT : feed.poll()),
      seal: promptly => {
        // A seat that agrees to drain leaves the hub there and then.
        const agreed = feed.seal!(promptly);
        this.#startTimerIfDeserted();
        return agreed;
      },
      close: earlier => {
        if (this.#readers === 1 && this.#hub.seats.has(seat)) this.#unread = takeAll(seat);
        const closing = feed.close!(earlier);
        this.#startTimerIfDeserted();
        return closing;
      },
    });
  }

  /** From now on, the run closes with its last reader. */
  release(): Closing {
    this.#cancelTimer();
    this.#unread = [];
    return this.#keeper?.close();
  }

  #addKeeper(): void {
    this.#unread = [];
    this.#keeper = this.#hub.reserve();
    this.#keeper.accepts = () => false;
  }

  #startTimerIfDeserted(): void {
    if (this.#readers !== 0) return;
    this.#cancelTimer();
    // The timer is weak, so that a program which is done need not wait for it. Nobody would hear of a failed close.
    this.#cancelTimer = at(now() + this.#millis, () => this.release()?.catch(ignore), true);
  }

  #resume(): void {
    this.#cancelTimer();
    if (this.#isGathering) return;
    this.#isGathering = true;
    Promise.resolve().then(() => {
      this.#isGathering = false;
      if (this.#readers) this.#unread = [];
      for (const seat of this.#hub.seats.list) seat.wake?.();
    });
  }

  /** The replayed values and the unread ones both end with the latest value, so the longer list includes the other. */
  #catchUp(seat: Seat<T>): void {
    this.#join?.(seat);
    if (seat.size >= this.#unread.length) return;
    takeAll(seat);
    for (const value of this.#unread) seat.put(value, ++order.issued);
  }
}

const takeAll = <T>(seat: Seat<T>): T[] => Array.from({ length: seat.size }, () => seat.poll() as T);
