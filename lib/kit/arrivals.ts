import { Heap } from '../base/heap.js';
import { nextTurn } from '../base/host.js';
import { failure, type Outcome, rethrow } from '../base/outcome.js';
import type { Feed } from '../engine/feed.js';
import { type End, END, isMark, type None, NONE, type Wait, WAIT } from '../engine/marks.js';
import { order } from '../engine/order.js';
import type { Ping } from '../engine/ping.js';
import type { Recipe } from '../engine/recipe.js';
import type { Run } from '../engine/run.js';
import type { Scope } from './scope.js';

/** One of the inputs of an `Arrivals`. */
export interface Lane<T> {
  /** Its place in the order of adding, from 0. */
  readonly index: number;
  /** While this is set, the input is not read. `resume` clears it. */
  paused: boolean;
  ended: boolean;
  readonly run: Run<T>;
  /** Decides its turn: the stamp of its next value or, if that has not been read yet, an earlier one. */
  stamp: number;
  /** Whether its latest value came with a stamp. If not, it gets a new one each time it joins the queue. */
  pushed: boolean;
  /** Whether it is waiting for its turn. */
  queued: boolean;
  /** Its next value or its end, if that has been read. */
  held: T | End | Wait;
  failure?: Outcome;
}

/**
 * What to give out for each value and for each input's end. Either can give `NOTHING`. By default, only values go out.
 */
export interface Handling<T, Out> {
  onValue?(value: T, from: Lane<T>): Out | None;
  onEnd?(from: Lane<T>): Out | None;
  /** If true, a pushed value is given out only after its `set` has returned. */
  readonly afterSet?: boolean;
}

/**
 * The values of several inputs in the order they arrive, with one pending read for each. Pushed values keep the order
 * of their `set`s, and other inputs that are ready together take turns.
 */
export class Arrivals<T, Out = T> implements Feed<Out> {
  readonly #scope: Scope;
  readonly #handling: Handling<T, Out>;
  readonly #lanes = new Set<Lane<T>>();
  readonly #turns = new Heap<Lane<T>>(isEarlier);
  #added = 0;
  /** The input that gave the latest value. To keep backpressure, it is not read again before the next poll. */
  #from?: Lane<T>;
  #waitsForTurn = false;

  constructor(scope: Scope, inputs: readonly Recipe<T>[], handling: Handling<T, Out> = {}) {
    this.#scope = scope;
    this.#handling = handling;
    for (const input of inputs) this.add(input);
  }

  /** An input of a greater `depth` closes before the others. */
  add(recipe: Recipe<T>, depth?: number): Lane<T> {
    const run = this.#scope.read(recipe, { onWake: () => this.#onWake(lane) }, depth);
    const index = this.#added++;
    const lane: Lane<T> = {
      index,
      paused: false,
      ended: false,
      run,
      stamp: 0,
      pushed: false,
      queued: false,
      held: WAIT,
      failure: undefined,
    };
    this.#lanes.add(lane);
    this.resume(lane);
    return lane;
  }

  /** Puts an input in the queue for a turn, and clears its `paused`. */
  resume(lane: Lane<T>): void {
    lane.paused = false;
    if (lane.queued) return;
    if (!lane.pushed) lane.stamp = ++order.issued;
    lane.queued = true;
    this.#turns.push(lane);
  }

  /** Closes an input. */
  remove(lane: Lane<T>): void {
    lane.paused = true;
    lane.ended = true;
    this.#lanes.delete(lane);
    this.#scope.dismiss(lane.run);
  }

  /** Closes all the inputs. */
  finish(): void {
    for (const lane of this.#lanes) this.remove(lane);
  }

  /** If any input can drain, those that cannot are closed. */
  seal(promptly?: boolean): boolean {
    const declined = [...this.#lanes].filter(({ run }) => !run.seal(promptly));
    if (declined.length && declined.length === this.#lanes.size) return false;
    for (const lane of declined) this.remove(lane);
    this.#scope.notify();
    return true;
  }

  /** Only a `final` ping comes here. If any input answers it, the others are ended too, as they might never end. */
  ping(ping: Ping): boolean {
    const answering = new Set([...this.#lanes].map(({ run }) => run).filter(run => run.ping(ping)));
    if (!answering.size) return false;
    for (const lane of this.#lanes) if (!answering.has(lane.run) && !lane.run.seal(true)) this.remove(lane);
    this.#scope.notify();
    return true;
  }

  poll(): Out | End | Wait {
    const handling = this.#handling;
    while (this.#lanes.size) {
      const lane = this.#nextLane();
      if (!lane) return WAIT;
      const value = lane.held;
      lane.held = WAIT;
      let output: Out | None;
      if (isMark(value)) {
        this.remove(lane);
        rethrow(lane.failure);
        output = handling.onEnd ? handling.onEnd(lane) : NONE;
      } else {
        this.#from = lane;
        output = handling.onValue ? handling.onValue(value, lane) : (value as unknown as Out);
      }
      order.taken = lane.pushed ? lane.stamp : 0;
      if (typeof output !== 'symbol' || output !== NONE) return output;
    }
    return END;
  }

  /** The input whose turn it is, with its value or its end held. */
  #nextLane(): Lane<T> | undefined {
    const turns = this.#turns;
    const from = this.#from;
    this.#from = undefined;
    if (from && !from.paused && !from.queued) {
      // With nobody else ready, it can be asked at once. An input that answers later then never enters the heap.
      if (turns.least || !isWait(from.held) || this.#read(from)) this.resume(from);
    }
    while (turns.least) {
      const lane = turns.pop();
      if (!lane.paused && (!isWait(lane.held) || this.#read(lane))) {
        // Reading gave its real stamp, which may be later than another input's. Then that input goes first.
        if (lane.pushed && turns.least && turns.least.stamp < lane.stamp) {
          turns.push(lane);
          continue;
        }
        if (isWait(lane.held)) return this.#waitOutPause(lane);
        lane.queued = false;
        return lane;
      }
      lane.queued = false;
    }
    order.pausedAt = 0;
    return undefined;
  }

  /** The input whose turn it is has paused for the event loop. It keeps its place, so that no later value overtakes. */
  #waitOutPause(lane: Lane<T>): undefined {
    this.#turns.push(lane);
    order.pausedAt = lane.stamp;
    if (this.#waitsForTurn) return;
    this.#waitsForTurn = true;
    // A wake cannot be relied on, since the input may find nothing more once its pause is over.
    nextTurn(() => {
      this.#waitsForTurn = false;
      this.#scope.context.enter(this.#scope.notify);
    });
  }

  /** Returns whether the input needs a turn: it has given a value or its end, or has paused among pushed values. */
  #read(lane: Lane<T>): boolean {
    order.taken = 0;
    order.pausedAt = 0;
    try {
      lane.held = lane.run.poll();
    } catch (error) {
      lane.held = END;
      lane.failure = failure(error);
    }
    const waits = isWait(lane.held);
    const stamp = waits ? order.pausedAt : order.taken;
    if (waits && !stamp) return false;
    lane.pushed = stamp > 0;
    if (lane.pushed) lane.stamp = stamp;
    return true;
  }

  #onWake(lane: Lane<T>): void {
    const isAwaited = !lane.queued && !lane.paused && lane.run.pending && isWait(lane.held);
    if (!isAwaited || !this.#read(lane)) return;
    this.resume(lane);
    if (this.#handling.afterSet && order.sending) Promise.resolve().then(this.#scope.notify);
    else this.#scope.notify();
  }
}

const isEarlier = (a: { stamp: number }, b: { stamp: number }): boolean => a.stamp < b.stamp;

const isWait = (value: unknown): boolean => typeof value === 'symbol' && value === WAIT;
