import { Cursor } from '../bridge/cursor.js';
import { Pump } from '../bridge/pump.js';
import { Stopped } from './errors.js';
import { type Feed, type Ping, pingAll, type Wake } from './feed.js';
import { type End, WAIT, type Wait } from './marks.js';
import { failure, type Outcome } from './outcome.js';
import { allClosed, attempt, type Closing, type MaybePromise } from './promises.js';
import { Reader } from './reader.js';
import type { Recipe } from './recipe.js';
import { at, now } from './timers.js';

export interface Resource {
  close(): unknown;
  ping?(ping: Ping): boolean;
}

interface Waiter {
  readonly check: () => unknown;
  readonly deadline: number;
  readonly resolve: (value: unknown) => void;
  readonly reject: (error: unknown) => void;
}

const never = (): Wait => WAIT;

/**
 * All that one run of an operator's generator holds and waits for. When the run ends or stops, the scope closes what
 * it holds and the generator is never resumed. So an operator needs no `finally`, and cannot take a stop for an end.
 */
export class Scope {
  /** A fault from outside the generator, which its reader gets next. */
  failure?: Outcome;
  /** Where a ping goes. By default, to every input. */
  onPing = (ping: Ping): boolean => pingAll(this.#held, ping);
  readonly #held = new Set<Resource>();
  readonly #wake: Wake;
  #closed = false;
  #waiter?: Waiter;
  #checking = false;
  #checkAgain = false;
  #timerDue = Infinity;
  #cancelTimer?: () => void;

  /** `wake` hears of the changes that come while the generator is not waiting in `until`. */
  constructor(wake: Wake) {
    this.#wake = wake;
  }

  /** For just before a callback, where the run may have stopped during the last `await`. */
  throwIfStopped(): void {
    if (this.#closed) throw new Stopped();
  }

  /** Has `resource` closed with the scope. */
  hold<R extends Resource>(resource: R): R {
    if (this.#closed) attempt(() => resource.close());
    this.throwIfStopped();
    this.#held.add(resource);
    return resource;
  }

  /** Forgets a resource that has finished by itself. */
  release(resource: object): void {
    this.#held.delete(resource as Resource);
  }

  /** Closes a resource early. The scope's own close still waits for it. */
  dismiss(resource: Resource): void {
    const closing = attempt(() => resource.close());
    if (!closing) return this.release(resource);
    closing.then(
      () => this.release(resource),
      error => this.fail(error),
    );
  }

  /** An input to `poll`, or to wait on with `next`. */
  open<T>(input: Recipe<T>, wake?: Wake): Reader<T> {
    this.throwIfStopped();
    const reader: Reader<T> = new Reader(input, wake ?? (() => (this.#waiter || reader.catchUp()) && this.notify()));
    return this.hold(reader);
  }

  /** An input for `for await`. */
  read<T>(input: Recipe<T>): AsyncIterable<T> {
    return new Cursor(wake => this.open(input, wake));
  }

  /** An input that is read in the background, whether or not the generator's own reader is busy. */
  drain<T>(input: Recipe<T>, receive: (value: T) => void, onEnd: (outcome: Outcome) => void = this.notify): Pump<T> {
    this.throwIfStopped();
    const deliver = (value: T): void => {
      receive(value);
      this.notify();
    };
    return this.hold(new Pump(input, deliver, onEnd));
  }

  /** The next value of an input, `END`, or `WAIT` if the deadline comes first. A read that is under way stays so. */
  next<T>(input: Feed<T>): MaybePromise<T | End>;
  next<T>(input: Feed<T>, deadline: number): MaybePromise<T | End | Wait>;
  next<T>(input: Feed<T>, deadline = Infinity): MaybePromise<T | End | Wait> {
    return this.until(() => input.poll(), deadline);
  }

  sleepUntil(deadline: number): MaybePromise<unknown> {
    return this.until(never, deadline);
  }

  /** Runs `check` now and after each change, until it gives something other than `WAIT` or the deadline comes. */
  until<R>(check: () => R | Wait): MaybePromise<R>;
  until<R>(check: () => R | Wait, deadline: number): MaybePromise<R | Wait>;
  until(check: () => unknown, deadline = Infinity): unknown {
    this.throwIfStopped();
    const result = this.#check(check);
    if (result !== WAIT) return result;
    // A timer that is due sooner is left to run and set again then, which saves a timer for each value.
    if (deadline < Infinity && deadline !== this.#timerDue) {
      if (deadline <= now()) return WAIT;
      if (deadline < this.#timerDue) this.#setTimer(deadline);
    }
    return new Promise((resolve, reject) => (this.#waiter = { check, deadline, resolve, reject }));
  }

  /** Says that something which `until` may be waiting for has changed. */
  readonly notify = (): void => {
    const waiter = this.#waiter;
    if (this.#checking) this.#checkAgain = true;
    else if (!waiter) this.#wake();
    else {
      try {
        const result = this.#check(waiter.check);
        if (result === WAIT) return;
        waiter.resolve(result);
      } catch (error) {
        waiter.reject(error);
      }
      this.#waiter = undefined;
    }
  };

  fail(error: unknown): void {
    this.failure ??= failure(error);
    this.#wake();
  }

  close(): Closing {
    this.#closed = true;
    this.#waiter = undefined;
    this.#cancelTimer?.();
    const closings: Closing[] = [];
    for (const resource of this.#held) closings.push(attempt(() => resource.close()));
    this.#held.clear();
    return allClosed(closings);
  }

  #check(check: () => unknown): unknown {
    this.#checking = true;
    try {
      for (;;) {
        this.#checkAgain = false;
        const result = check();
        if (result !== WAIT || !this.#checkAgain) return result;
      }
    } finally {
      this.#checking = false;
    }
  }

  #setTimer(due: number): void {
    this.#cancelTimer?.();
    if (this.#closed) return;
    this.#timerDue = due;
    this.#cancelTimer = at(due, () => {
      this.#timerDue = Infinity;
      const waiter = this.#waiter;
      if (!waiter) return;
      if (waiter.deadline > due) return this.#setTimer(waiter.deadline);
      this.#waiter = undefined;
      waiter.resolve(WAIT);
    });
  }
}
