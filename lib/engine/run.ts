import { Stopped } from '../base/errors.js';
import { keepContext } from '../base/host.js';
import { DONE, failure, type Outcome, rethrow } from '../base/outcome.js';
import { after, attempt, type Closing, ignore, isThenable } from '../base/promises.js';
import { LazySignal, onAbort } from '../base/signals.js';
import { Breather } from './breather.js';
import type { Feed, Stop, Wake } from './feed.js';
import { Layer } from './layer.js';
import { Mailbox } from './mailbox.js';
import { END, type End, isMark, NONE, type Wait, WAIT } from './marks.js';
import { order } from './order.js';
import type { Ping } from './ping.js';
import {
  closeUnread,
  isDisposed,
  type RunHandle,
  type Recipe,
  type RunContext,
  type Step,
  type StepControl,
  type Test,
} from './recipe.js';

const decide = (value: unknown, result: unknown, keeps: boolean): unknown =>
  after(result, holds => (!!holds === keeps ? value : NONE));

/** How a source or a promise reaches a reader. It is cut when the run is over, so that they do not keep the run alive. */
class Line {
  run?: Run<unknown>;
  readonly wake: Wake = stop => (stop ? this.run?.stop(stop) : this.run?.onWake());
  readonly resolve = (value: unknown): void => this.run?.resume(value);
  readonly reject = (error: unknown): void => this.run?.resume(undefined, failure(error));
}

/**
 * One run of a stream: a feed, and all the neighbouring steps after it, fused into one loop. Every ending is carried out
 * here. An end or an error sets `outcome` and lets values in hand go out first; `close` and `stop` drop them. Each way,
 * the feed is closed at once, and whoever reports the ending waits for that.
 */
export class Run<T> extends LazySignal implements Feed<T>, StepControl, RunHandle {
  /** Set once nothing more will be read from the feed. */
  outcome?: Stop;
  /** A value has been asked for, and has not come. */
  pending = true;
  /** The fused recipes, from the feed's onwards. */
  readonly #recipes: Recipe[] = [];
  readonly #steps: (Step<unknown, unknown> | Test<unknown>)[] = [];
  readonly onLeave: (() => void)[] = [];
  readonly #line = new Line();
  readonly #context: RunContext;
  readonly #prompt: boolean;
  #feed?: Feed<unknown>;
  /** The feed again, if it is a mailbox: a call that meets one class only can be inlined, and `set` is that hot. */
  readonly #mailbox?: Mailbox<unknown>;
  #wake: Wake = ignore;
  #polling = false;
  #closed = false;
  #woken = false;
  /** The step that the awaited value goes to next, or -1. */
  #resumeAt = -1;
  #awaited: unknown;
  #hasAwaited = false;
  #closing: Closing;
  #waitsForClose = false;
  #feedReason: unknown;
  #breather?: Breather;
  /** How many more values may be taken from the feed before the breather is asked again. */
  #allowance = 8;
  #latestStamp = 0;

  /** With `prompt`, a pushed value is never held back to give the event loop a turn. */
  constructor(last: Recipe<T>, wake: Wake, context: RunContext = { enter: keepContext() }, prompt = false) {
    super();
    this.#context = context;
    this.#prompt = prompt;
    this.#line.run = this;
    const recipes = this.#recipes;
    let first: Recipe = last;
    while (recipes.push(first) && !isDisposed(first) && !first.open) first = first.inputs![0];
    recipes.reverse();
    const open = context.meter?.measure(recipes, this) ?? first.open!;
    this.outcome = first.disposed;
    try {
      for (const { step } of recipes) if (step) this.#steps.push(step(this) as Step<unknown, unknown>);
      const { wake } = this.#line;
      if (!this.outcome) this.#feed = first.inputs ? new Layer(open, wake, context) : open(wake, context);
    } catch (error) {
      this.outcome = failure(error);
    }
    if (!this.#feed) this.#feed = { poll: () => END, close: () => closeUnread([first]) };
    else if (this.#feed instanceof Mailbox) this.#mailbox = this.#feed;
    for (const recipe of recipes) {
      (recipe.runs ??= new Set()).add(this);
      recipe.onRun?.(this);
      // Opening the feed runs user code, which may have disposed the stream.
      if (!isDisposed(recipe)) {
        if (recipe.signal) this.onLeave.push(onAbort(recipe.signal, () => isDisposed(recipe)));
      } else if (!(recipe.drains && this.seal())) this.end(recipe.disposed!);
    }
    this.#wake = wake;
  }

  /** Whether values reach the consumer in the very call that pushes them. */
  get pushed(): boolean {
    return !this.#hasAwaited && !!this.#feed?.pushed;
  }

  /** Whether another poll is sure to find nothing, and a wake is sure to come when that changes. */
  get idle(): boolean {
    const mailbox = this.#mailbox;
    return mailbox !== undefined && mailbox.size === 0 && !mailbox.outcome && !this.outcome;
  }

  /** The reason given to `dispose`, if that is what ended the run. */
  get reason(): unknown {
    const disposed = this.#recipes.findLast(recipe => recipe.disposed)?.disposed;
    return disposed ? disposed.cause : this.#feedReason;
  }

  /** After `close` this gives `WAIT` for ever, so that no consumer mistakes a stop for an end. */
  poll(): T | End | Wait {
    if (this.#polling || this.#closed) return WAIT;
    this.#polling = true;
    let value: unknown = END;
    try {
      value = this.#advance();
    } catch (cause) {
      this.outcome = { failed: true, cause };
    }
    this.#polling = false;
    if (this.#closed) return WAIT;
    if (typeof value === 'symbol' && value === END) value = this.#conclude();
    this.pending = typeof value === 'symbol' && value === WAIT;
    return value as T | End | Wait;
  }

  #advance(): unknown {
    const steps = this.#steps;
    nextValue: for (;;) {
      let value: unknown;
      let index = 0;
      if (this.#resumeAt >= 0) {
        value = this.#awaited;
        if (isMark(value)) return WAIT;
        index = this.#resumeAt;
        this.#resumeAt = -1;
        this.#awaited = undefined;
      } else {
        if (this.outcome) return END;
        if (--this.#allowance < 0 && this.#mustPause()) return WAIT;
        this.#woken = false;
        value = this.#mailbox ? this.#mailbox.poll() : this.#feed!.poll();
        this.#latestStamp = order.taken;
      }
      for (;;) {
        // The `typeof` first lets the engine skip a general comparison for ordinary values.
        if (typeof value === 'symbol') {
          if (value === NONE || (value === WAIT && this.#woken)) continue nextValue;
          // An empty poll is not counted. So a pause always follows a value, whose stamp says where the reader stands.
          if (value === WAIT) this.#allowance++;
          if (value === WAIT || value === END) return value;
        } else if (isThenable(value)) return this.#await(value, index);
        if (index >= steps.length || this.#closed) return value;
        const step = steps[index++];
        if (typeof step === 'function') value = step(value);
        else {
          const { test, keeps } = step;
          const result = test(value);
          if (result === !keeps) continue nextValue;
          if (result !== keeps) value = decide(value, result, keeps);
        }
      }
    }
  }

  #mustPause(): boolean {
    this.#allowance =
      this.#prompt && this.pushed ? 1024 : (this.#breather ??= new Breather(this.#line.wake)).allowance();
    if (this.#allowance-- > 0) return false;
    order.pausedAt = this.#latestStamp;
    return true;
  }

  #await(promise: PromiseLike<unknown>, index: number): Wait {
    this.#resumeAt = index;
    this.#awaited = WAIT;
    this.#hasAwaited = true;
    Promise.resolve(promise).then(this.#line.resolve, this.#line.reject);
    return WAIT;
  }

  onWake(): void {
    if (this.#polling) this.#woken = true;
    else this.#wake();
  }

  /** The promise that a step was waiting for has settled. */
  resume(value: unknown, rejection?: Outcome): void {
    if (this.#resumeAt < 0) return;
    this.#awaited = value;
    if (rejection) this.end((this.outcome = rejection));
    else this.onWake();
  }

  ping(ping: Ping): boolean {
    return !!this.#feed?.ping?.(ping);
  }

  seal(promptly?: boolean): boolean {
    return !(promptly && this.#hasAwaited) && !!this.#feed?.seal?.(promptly);
  }

  finish(): void {
    this.outcome ??= DONE;
    this.#release();
  }

  /** An end or an error from outside. A value that is already past the recipe `at` goes on through the other steps. */
  end(outcome: Outcome, at?: Recipe): Closing {
    const passed = this.#recipes.slice(0, at && this.#recipes.indexOf(at) + 1).filter(recipe => recipe.step).length;
    if (this.#resumeAt <= passed) this.#dropAwaited();
    this.outcome ??= outcome;
    const closing = this.#release();
    this.#context.enter(this.#line.wake);
    return closing;
  }

  /** A stop that the consumer has yet to hear of. It overrides an end, and the consumer's next poll throws its cause. */
  stop(stop: Stop): Closing {
    this.#dropAwaited();
    this.outcome = stop;
    this.#woken = true;
    const closing = this.#release(stop.gate);
    this.#wake(stop);
    return closing;
  }

  /** The consumer leaves. It is not woken again. */
  close(earlier?: Closing): Closing {
    if (this.#polling) this.abort();
    this.#dropAwaited();
    this.#closed = true;
    if (!earlier) this.outcome?.open?.();
    this.#leave();
    this.outcome ??= DONE;
    return this.#release(earlier);
  }

  #dropAwaited(): void {
    if (this.#resumeAt >= 0) this.abort();
    this.#resumeAt = -1;
  }

  #conclude(): End | Wait {
    this.finish();
    this.outcome!.open?.();
    if (this.#waitsForClose) return WAIT;
    this.#leave();
    this.#closing = undefined;
    const { outcome } = this;
    if (outcome!.failed) this.outcome = DONE;
    rethrow(outcome);
    return END;
  }

  #release(earlier?: Closing): Closing {
    const feed = this.#feed;
    if (feed) {
      this.#feed = undefined;
      this.#feedReason = feed.reason;
      this.#breather?.cancel();
      this.#closing = attempt(() => feed.close?.(earlier));
      this.#waitsForClose = !!this.#closing;
      this.#closing
        ?.catch(error => {
          if (!this.outcome?.failed) this.outcome = failure(error);
        })
        .then(() => {
          this.#waitsForClose = false;
          this.#context.enter(this.#line.wake);
        });
    }
    return this.#closing;
  }

  #leave(): void {
    this.#line.run = undefined;
    this.#wake = ignore;
    // The stack trace of a stop would keep the run alive.
    const latest = this.outcome?.cause instanceof Stopped ? DONE : this.outcome;
    for (const recipe of this.#recipes) if (recipe.runs!.delete(this)) recipe.latest = latest;
    while (this.onLeave.length) this.onLeave.pop()!();
  }
}
