import { now } from '../../base/host.js';
import { failure, type Outcome, rethrow } from '../../base/outcome.js';
import { ignore, isThenable } from '../../base/promises.js';
import { at } from '../../base/timers.js';
import type { Feed } from '../../engine/feed.js';
import { type End, END, type Wait, WAIT } from '../../engine/marks.js';
import type { Recipe } from '../../engine/recipe.js';
import { Inlet } from '../../kit/inlet.js';
import type { Scope } from '../../kit/scope.js';
import { JoinInput } from './join-input.js';
import type { Join, Row } from './join.js';

/** Milliseconds for which a side that is far ahead waits for the other, which may only be waiting for its disk. */
const PATIENCE = 20;

/** The same when the join is full, for sides that are branches of one source. Holding one back then stops the other. */
const LAST_PATIENCE = 1000;

/** The feed of `joinBy`. It decides which side to read next, and when to wait. */
export class JoinReader implements Feed<Row> {
  readonly #scope: Scope;
  readonly #join: Join;
  readonly #left: JoinInput;
  readonly #right: JoinInput;
  readonly #idle: number;
  readonly #areCoupled: boolean;
  /** The side that has a value ready but is held back, and since when. */
  #heldBack: { input: JoinInput; since: number } | undefined;
  #waitsForOnLate = false;
  /** It comes after the rows that were found before it. */
  #failure: Outcome | undefined;
  /** When the reader was last given a row, until it asks for the next. */
  #busySince: number | undefined;
  #timerDue = Infinity;
  #cancelTimer: () => void = ignore;

  constructor(scope: Scope, join: Join, inputs: readonly [Recipe, Recipe], idle: number, areCoupled: boolean) {
    this.#scope = scope;
    this.#join = join;
    this.#left = new JoinInput(new Inlet(scope, inputs[0]), join, join.left);
    this.#right = new JoinInput(new Inlet(scope, inputs[1]), join, join.right);
    this.#idle = idle;
    this.#areCoupled = areCoupled;
    scope.hold({ close: () => this.#cancelTimer() }, 1);
  }

  poll(): Row | End | Wait {
    const { rows } = this.#join;
    this.#leaveOutBusyTime();
    try {
      if (!this.#failure) this.#readUntilRow();
    } catch (error) {
      this.#failure = failure(error);
    }
    if (rows.length) {
      if (this.#idle < Infinity) this.#busySince = now();
      return rows.shift();
    }
    rethrow(this.#failure);
    return this.#hasEnded() ? END : WAIT;
  }

  #hasEnded(): boolean {
    return this.#join.left.latestTime === Infinity && this.#join.right.latestTime === Infinity;
  }

  /** A side is idle only while the reader waits. */
  #leaveOutBusyTime(): void {
    if (this.#busySince === undefined) return;
    for (const input of [this.#left, this.#right])
      if (input.silentSince !== undefined) input.silentSince += now() - this.#busySince;
    this.#busySince = undefined;
  }

  /** Also returns if both sides have ended, or something has to be waited for. */
  #readUntilRow(): void {
    const join = this.#join;
    while (!join.rows.length && !this.#waitsForOnLate && !this.#scope.stopped) {
      this.#noteEnd(this.#left);
      this.#noteEnd(this.#right);
      const idleAt = Math.min(this.#expireIdle(this.#left), this.#expireIdle(this.#right));
      if (join.rows.length) return;
      const input = this.#next();
      if (!input) return this.#wakeBy(Math.min(idleAt, this.#endOfPatience()));
      const result = join.add(input.side, input.inlet.take());
      input.onValue();
      if (isThenable(result)) this.#waitFor(result);
    }
  }

  /** Also starts a read if none is under way. Throws the input's error. */
  #noteEnd({ inlet, side }: JoinInput): void {
    if (inlet.ready() || !inlet.ended || side.latestTime === Infinity) return;
    if (inlet.poll() === END) this.#join.passTime(side, Infinity);
  }

  #waitFor(promise: PromiseLike<unknown>): void {
    this.#waitsForOnLate = true;
    const goOn = (outcome?: Outcome): void => {
      this.#failure = outcome;
      this.#waitsForOnLate = false;
      this.#scope.notify();
    };
    Promise.resolve(promise).then(
      () => goOn(),
      error => goOn(failure(error)),
    );
  }

  /** A timer that is due sooner is left as it is. Its wake finds nothing to do, and sets the next. */
  #wakeBy(due: number): void {
    if (due >= this.#timerDue || this.#scope.stopped) return;
    this.#cancelTimer();
    this.#timerDue = due;
    this.#cancelTimer = at(due, () => {
      this.#timerDue = Infinity;
      this.#scope.notify();
    });
  }

  /** Gives up the values that have waited long enough for a silent side. Returns when the next one will have. */
  #expireIdle(input: JoinInput): number {
    if (this.#idle === Infinity) return Infinity;
    for (;;) {
      const deadline = input.idleDeadline(this.#idle);
      if (deadline === Infinity || deadline - now() > 1e-6) return deadline;
      this.#join.giveUpOn(input.side);
    }
  }

  /** The side to take a value from now, if any. */
  #next(): JoinInput | undefined {
    const isLeftBehind = this.#left.side.latestTime <= this.#right.side.latestTime;
    const behind = isLeftBehind ? this.#left : this.#right;
    const ahead = isLeftBehind ? this.#right : this.#left;
    if (behind.inlet.ready()) {
      this.#heldBack?.input.onWaitedWithSuccess();
      this.#heldBack = undefined;
      return behind;
    }
    if (ahead.inlet.ready() && (this.#join.isFull || ahead.isFarAhead())) {
      this.#heldBack ??= { input: ahead, since: now() };
      if (this.#endOfPatience() - now() > 1e-6) return undefined;
      ahead.onWaitedInVain();
    }
    this.#heldBack = undefined;
    return ahead.inlet.ready() ? ahead : undefined;
  }

  /** When the side that is held back is read after all. If the join is full, that fails unless it makes room. */
  #endOfPatience(): number {
    if (!this.#heldBack) return Infinity;
    if (!this.#join.isFull) return this.#heldBack.since + PATIENCE;
    return this.#areCoupled ? this.#heldBack.since + LAST_PATIENCE : Infinity;
  }
}
