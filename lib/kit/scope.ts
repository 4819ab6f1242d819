import { Stopped } from '../base/errors.js';
import { now } from '../base/host.js';
import { failure, type Outcome } from '../base/outcome.js';
import { allClosed, attempt, type Closing, handled, ignore, type MaybePromise } from '../base/promises.js';
import { LazySignal } from '../base/signals.js';
import { SmallSet } from '../base/small-set.js';
import { at } from '../base/timers.js';
import type { Feed, Wake } from '../engine/feed.js';
import { END, isMark } from '../engine/marks.js';
import { type Ping, pingAll } from '../engine/ping.js';
import { closeUnread, type Recipe, type RunContext } from '../engine/recipe.js';
import { Run } from '../engine/run.js';
import { READS_AFTER_STOP } from '../stream/apply.js';

export interface Resource {
  close(earlier?: Closing): unknown;
  ping?(ping: Ping): boolean;
}

/** A time on the clock of `now`. As a function, it may move later while it is waited for. */
export type Deadline = number | (() => number);

/** One call of `until` that is still waiting. */
interface Waiter {
  readonly check: () => unknown;
  readonly unless: (() => boolean) | undefined;
  readonly deadline: Deadline;
  promise?: Promise<unknown>;
  resolve(value: unknown): void;
  reject(error: unknown): void;
  checking: boolean;
}

/** What a generator yields to hand a whole feed over. */
export const HANDED_OVER: unique symbol = Symbol();

const NO_WAITERS: Waiter[] = [];

const timeOf = (deadline: Deadline): number => (typeof deadline === 'number' ? deadline : deadline());

/**
 * All that one run of a generator holds and waits for. When the run is over, the scope closes what it holds and its
 * waits never resolve. So an operator needs no `finally`, and cannot take a stop for an end.
 */
export class Scope extends LazySignal {
  readonly context: RunContext;
  /** A fault from outside the generator, which its reader gets next. */
  failure?: Outcome;
  /**
   * Errors of inputs that have not been thrown at the generator yet. If it returns first, the run fails with the
   * oldest.
   */
  readonly unmet = new SmallSet<Outcome>();
  /** The feed that the generator has handed over with `all`, until that feed ends. */
  delegate?: Feed<unknown>;
  /** The reader has asked for an end, which comes when the delegate has no more. Nothing new may be opened. */
  sealed = false;
  /** Called if code goes on waiting after a stop, and so will never finish. */
  onAbandon: () => void = ignore;
  /** Each resource with its depth. As in nested loops, deeper ones close first. */
  readonly #held = new Map<Resource, number>();
  /** The inputs of the recipe that have not been read yet. */
  readonly #unopened = new SmallSet<Recipe>();
  readonly #wake: Wake;
  #waiters: Waiter[] = NO_WAITERS;
  #closed = false;
  #refusals = 0;
  #changes = 0;
  #timerDue = Infinity;
  #cancelTimer?: () => void;

  constructor(wake: Wake, context: RunContext, inputs?: readonly Recipe[]) {
    super();
    this.#wake = wake;
    this.context = context;
    for (const input of inputs ?? []) this.#unopened.add(input);
  }

  get stopped(): boolean {
    return this.#closed;
  }

  /** Where a ping goes: to every input, unless the generator puts a function of its own here. */
  onPing(ping: Ping): boolean {
    return pingAll(this.#held.keys(), ping);
  }

  /** Call this before a user's callback if an `await` came before it, since the run may have stopped meanwhile. */
  throwIfStopped(): void {
    if (this.#closed) throw new Stopped();
  }

  /** Makes the scope close `resource` when the run is over, before any of a lower `depth`. */
  hold<R extends Resource>(resource: R, depth = 0): R {
    if (this.#closed) attempt(() => resource.close());
    this.throwIfStopped();
    this.#held.set(resource, depth);
    return resource;
  }

  /** Forgets a resource that has finished by itself. */
  release(resource: Resource): void {
    this.#held.delete(resource);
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

  /**
   * Starts a run of `recipe`. A stop that comes down from it skips `listener`, and goes straight to the scope's reader.
   * `Run` explains `prompt`.
   */
  read<T>(recipe: Recipe<T>, listener: { onWake(): void }, depth?: number, prompt?: boolean): Run<T> {
    this.throwIfStopped();
    const isInput = this.#unopened.delete(recipe);
    // A `monitor` has rows for the declared inputs only. Any other source counts as part of this stage.
    const context = this.context.meter && !isInput ? { enter: this.context.enter } : this.context;
    const wake: Wake = stop => (stop ? this.#wake(stop) : listener.onWake());
    return this.hold(new Run(recipe, wake, context, prompt), depth);
  }

  /** `yield scope.all(feed)` means what `yield*` does, errors included, but costs no promise for each value. */
  all<T>(feed: Feed<T>): All<T> {
    this.delegate = feed;
    return HANDED_OVER as All<T>;
  }

  /** Lets `for await` read a feed. The feed must call `notify` when it has something new. */
  each<T>(feed: Feed<T>): AsyncIterable<T> {
    const check = (): IteratorResult<T> | false => {
      const value = feed.poll();
      if (!isMark(value)) return { value, done: false };
      return value === END ? { value: undefined, done: true } : false;
    };
    return { [Symbol.asyncIterator]: () => ({ next: () => this.until(check) as Promise<IteratorResult<T>> }) };
  }

  sleepUntil(deadline: number): MaybePromise<unknown> {
    return this.until(() => false, deadline);
  }

  /**
   * Runs `check` now and after each `notify`, until it gives anything but `false`, and then gives that. It gives
   * `false` at the `deadline`, or as soon as `unless` holds. If there is no need to wait, the result is not a promise.
   */
  until<R>(check: () => R | false, deadline: Deadline = Infinity, unless?: () => boolean): MaybePromise<R | false> {
    const result = !this.#closed && this.#check(check);
    if (this.#closed) return this.#refuse();
    if (result !== false || unless?.()) return result as R;
    const due = timeOf(deadline);
    if (due < Infinity && due !== this.#timerDue) {
      if (due <= now()) return false;
      this.#setTimer(due);
    }
    const waiter: Waiter = {
      check,
      unless,
      deadline,
      promise: undefined,
      resolve: ignore,
      reject: ignore,
      checking: false,
    };
    // The first `push` onto an empty array would make room for 17, and there is hardly ever more than one.
    if (this.#waiters === NO_WAITERS) this.#waiters = [waiter];
    else this.#waiters.push(waiter);
    const promise = new Promise<R | false>((resolve, reject) => {
      waiter.resolve = resolve as Waiter['resolve'];
      waiter.reject = reject;
    });
    waiter.promise = promise;
    return promise;
  }

  /** Says that something which `until` or a handed-over feed may be waiting for has changed. */
  readonly notify = (): void => {
    this.#changes++;
    const waiters = this.#waiters;
    if (waiters.length === 1) this.#review(waiters[0]);
    else if (waiters.length) for (const waiter of [...waiters]) this.#review(waiter);
    if (this.delegate) this.#wake();
  };

  /** Fails the run from outside the generator, as from a timer or a background close. */
  fail(error: unknown): void {
    this.failure ??= failure(error);
    this.#wake();
  }

  /** Ends all waiting, and returns whether anything was waiting. Those waits never settle or, with `reject`, reject. */
  halt(reject?: boolean): boolean {
    this.#closed = true;
    this.#cancelTimer?.();
    const waiters = this.#waiters.splice(0);
    for (const waiter of reject ? waiters : []) {
      handled(waiter.promise!);
      waiter.reject(new Stopped());
    }
    return waiters.length > 0;
  }

  /** Closes what is held, from the inside out, starting once `earlier` has settled. */
  close(earlier?: Closing): Closing {
    // What is closing at the current depth, and one promise for all that is deeper.
    let closings = [earlier];
    let current = Infinity;
    for (const [resource, depth] of [...this.#held].sort((a, b) => b[1] - a[1])) {
      if (depth < current) {
        earlier = allClosed(closings);
        closings = [earlier];
      }
      current = depth;
      closings.push(attempt(() => resource.close(earlier)));
    }
    this.#held.clear();
    return allClosed([...closings, this.#unopened.size ? closeUnread(this.#unopened.list) : undefined]);
  }

  /** The result of a wait that starts after a stop. */
  #refuse(): Promise<never> {
    if (this.#refusals++ < READS_AFTER_STOP) return handled(Promise.reject(new Stopped()));
    this.onAbandon();
    return new Promise(ignore);
  }

  /** Runs `check`, and runs it again if it failed and something changed while it ran. */
  #check(check: () => unknown): unknown {
    for (;;) {
      const changes = this.#changes;
      const result = check();
      if (result !== false || changes === this.#changes) return result;
    }
  }

  /** Settles `waiter` if its wait is over. A check can call `notify` itself, so this guards against nesting. */
  #review(waiter: Waiter): void {
    if (waiter.checking) return;
    waiter.checking = true;
    try {
      const result = this.#check(waiter.check);
      if (result === false && !waiter.unless?.()) {
        waiter.checking = false;
        return;
      }
      waiter.resolve(result);
    } catch (error) {
      waiter.reject(error);
    }
    this.#remove(waiter);
  }

  #remove(waiter: Waiter): void {
    const waiters = this.#waiters;
    if (waiters[waiters.length - 1] === waiter) waiters.pop();
    else if (!this.#closed) waiters.splice(waiters.indexOf(waiter), 1);
  }

  /**
   * There is one timer, for the earliest deadline. If that has moved by then, it is set again, which saves a timer for
   * each value.
   */
  #setTimer(due: number): void {
    if (due >= this.#timerDue) return;
    this.#cancelTimer?.();
    this.#timerDue = due;
    this.#cancelTimer = at(due, () => {
      this.#timerDue = Infinity;
      for (const waiter of [...this.#waiters]) {
        const later = timeOf(waiter.deadline);
        if (later > due) this.#setTimer(later);
        else {
          this.#remove(waiter);
          waiter.resolve(false);
        }
      }
    });
  }
}

/** The result of `scope.all`. `values` never exists: it only lets the compiler check the type of the feed's values. */
export type All<T> = typeof HANDED_OVER & { readonly values?: T };
