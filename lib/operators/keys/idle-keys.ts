import { Heap } from '../../base/heap.js';
import { now } from '../../base/host.js';
import { ignore } from '../../base/promises.js';
import { at } from '../../base/timers.js';

/** When a key last had a value. */
export interface Activity<Item> {
  readonly item: Item;
  /** By the clock. */
  seenAt: number;
  /** By the time for which the source has been read. */
  readTime: number;
  /** Its `readTime` when it joined the heap. It is put back in its right place only when it comes to the top. */
  queuedTime: number;
}

/**
 * Finds the keys that have had no value for a while, with one timer for all. Time in which the source is held back
 * does not count, since a key's next value may be waiting there.
 */
export class IdleKeys<Item> {
  readonly #idle: number;
  readonly #onIdle: (item: Item) => void;
  readonly #heap = new Heap<Activity<Item>>((a, b) => a.queuedTime < b.queuedTime);
  #pausedSince: number | undefined;
  #pausedFor = 0;
  #cancelTimer: () => void = ignore;
  #hasTimer = false;
  #isClosed = false;

  constructor(idle: number, onIdle: (item: Item) => void) {
    this.#idle = idle;
    this.#onIdle = onIdle;
  }

  /** Call this for a key's first value, and `touch` for each later one. */
  add(item: Item): Activity<Item> {
    const activity = { item, seenAt: 0, readTime: 0, queuedTime: 0 };
    this.touch(activity);
    activity.queuedTime = activity.readTime;
    this.#heap.push(activity);
    this.#setTimer();
    return activity;
  }

  touch(activity: Activity<Item>): void {
    activity.seenAt = now();
    activity.readTime = (this.#pausedSince ?? activity.seenAt) - this.#pausedFor;
  }

  pause(): void {
    this.#pausedSince ??= now();
  }

  resume(): void {
    if (this.#pausedSince === undefined) return;
    this.#pausedFor += now() - this.#pausedSince;
    this.#pausedSince = undefined;
    this.#setTimer();
  }

  /** For when there is no room for another key: gives up one that has been idle by the clock, if there is one. */
  makeRoom(): void {
    const oldest = this.#oldest();
    if (oldest && oldest.seenAt + this.#idle <= now()) this.#onIdle(this.#heap.pop().item);
  }

  close(): void {
    this.#isClosed = true;
    this.#cancelTimer();
  }

  /** The key that has gone longest without a value. */
  #oldest(): Activity<Item> | undefined {
    const heap = this.#heap;
    while (heap.least && heap.least.queuedTime !== heap.least.readTime) {
      const activity = heap.pop();
      activity.queuedTime = activity.readTime;
      heap.push(activity);
    }
    return heap.least;
  }

  /** When the next key will be idle, if it has no value until then and the source is not held back. */
  #nextDue(): number {
    const isRunning = !this.#isClosed && this.#pausedSince === undefined;
    return isRunning ? (this.#oldest()?.readTime ?? Infinity) + this.#pausedFor + this.#idle : Infinity;
  }

  #setTimer(): void {
    if (this.#hasTimer) return;
    const due = this.#nextDue();
    if (due === Infinity) return;
    this.#hasTimer = true;
    this.#cancelTimer = at(due, () => {
      // The timer counts as on time even if rounding has left the clock a hair short of `due`.
      const time = Math.max(now(), due);
      while (this.#nextDue() <= time) this.#onIdle(this.#heap.pop().item);
      this.#hasTimer = false;
      this.#setTimer();
    });
  }
}
