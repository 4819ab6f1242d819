import { now } from '../../base/host.js';
import { handled, isThenable } from '../../base/promises.js';
import type { Recipe } from '../../engine/recipe.js';
import { Inlet } from '../../kit/inlet.js';
import type { Scope } from '../../kit/scope.js';
import { JoinInput } from './join-input.js';
import type { Join } from './join.js';

/** Milliseconds for which a side that is far ahead waits for the other, which may only be waiting for its disk. */
const PATIENCE = 20;

/** The same when the join is full, for sides that are branches of one source. Holding one back then stops the other. */
const LAST_PATIENCE = 1000;

/** Decides which side of a join to read next, and when to wait. */
export class JoinReader {
  readonly #scope: Scope;
  readonly #join: Join;
  readonly #left: JoinInput;
  readonly #right: JoinInput;
  readonly #idle: number;
  readonly #areCoupled: boolean;
  /** The side that has a value ready but is held back, and since when. */
  #heldBack: { input: JoinInput; since: number } | undefined;
  /** What `onLate` has returned, if it has to be waited for. */
  #pending: PromiseLike<unknown> | undefined;
  #wakeAt = Infinity;
  #returnedAt: number | undefined;

  constructor(scope: Scope, join: Join, inputs: readonly [Recipe, Recipe], idle: number, areCoupled: boolean) {
    this.#scope = scope;
    this.#join = join;
    this.#left = new JoinInput(new Inlet(scope, inputs[0]), join, join.left);
    this.#right = new JoinInput(new Inlet(scope, inputs[1]), join, join.right);
    this.#idle = idle;
    this.#areCoupled = areCoupled;
  }

  get hasEnded(): boolean {
    return this.#join.left.latestTime === Infinity && this.#join.right.latestTime === Infinity;
  }

  /** Reads until the join has rows or both sides have ended. */
  async read(): Promise<void> {
    this.#leaveOutBusyTime();
    while (!this.#join.rows.length && !this.hasEnded) {
      // A check that finds an earlier time to wake at ends the wait, so that the timer is set again.
      const deadline = this.#wakeAt;
      await this.#scope.until(() => this.#readWhatIsReady() || this.#wakeAt !== deadline, deadline);
      const pending = this.#pending;
      this.#pending = undefined;
      if (pending) await pending;
    }
    if (this.#idle < Infinity) this.#returnedAt = now();
  }

  /** A side is idle only while the reader waits. */
  #leaveOutBusyTime(): void {
    if (this.#returnedAt === undefined) return;
    for (const input of [this.#left, this.#right])
      if (input.silentSince !== undefined) input.silentSince += now() - this.#returnedAt;
  }

  /** Returns false if it has to wait, and then sets `#wakeAt`. */
  #readWhatIsReady(): boolean {
    const join = this.#join;
    for (;;) {
      this.#noteEnd(this.#left);
      this.#noteEnd(this.#right);
      const idleAt =
        this.#idle < Infinity ? Math.min(this.#expireIdle(this.#left), this.#expireIdle(this.#right)) : Infinity;
      if (join.rows.length || this.hasEnded || this.#pending || this.#scope.stopped) return true;
      const input = this.#next();
      if (!input) {
        this.#wakeAt = Math.min(idleAt, this.#endOfPatience());
        return false;
      }
      const result = join.add(input.side, input.inlet.take());
      input.onValue();
      if (isThenable(result)) this.#pending = handled(Promise.resolve(result));
    }
  }

  /** Also starts a read if none is under way. Throws the input's error. */
  #noteEnd({ inlet, side }: JoinInput): void {
    if (inlet.ready() || !inlet.ended || side.latestTime === Infinity) return;
    // On an input that has failed, `wait` throws the error.
    inlet.wait();
    this.#join.passTime(side, Infinity);
  }

  /** Gives up the values that have waited long enough for a silent side. Returns when the next one will have. */
  #expireIdle(input: JoinInput): number {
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
