import { Breather } from './breather.js';
import type { Feed, Ping, Wake } from './feed.js';
import { Layer } from './layer.js';
import { Mailbox } from './mailbox.js';
import { END, type End, isMark, NONE, WAIT, type Wait } from './marks.js';
import { DONE, failure, type Outcome, rethrow } from './outcome.js';
import { after, attempt, type Closing, ignore, isThenable } from './promises.js';
import { isDisposed, type Recipe, type Step, type StepControl, type Test } from './recipe.js';
import { LazySignal, onAbort } from './signals.js';

const decide = (value: unknown, result: unknown, keeps: boolean): unknown =>
  after(result, holds => (!!holds === keeps ? value : NONE));

/**
 * One run of a stream: a feed, and all the neighbouring steps after it, fused into one loop. It closes the feed, and
 * waits for that, before it reports the end or an error.
 */
export class Reader<T> extends LazySignal implements Feed<T>, StepControl {
  /** Set once nothing more will be read from the feed. */
  outcome?: Outcome;
  /** The fused recipes, from the feed's onwards. */
  readonly #recipes: Recipe[] = [];
  readonly #steps: (Step<unknown, unknown> | Test<unknown>)[] = [];
  readonly #unwatch: (() => void)[] = [];
  readonly #prompt: boolean;
  #feed?: Feed<unknown>;
  /** The feed again, if it is a mailbox: a call that meets one class only can be inlined, and `set` is that hot. */
  readonly #mailbox?: Mailbox<unknown>;
  #wake: Wake = ignore;
  /** Polling now, or closed for good. */
  #busy = false;
  #closed = false;
  #woken = false;
  /** A value has been asked for, and has not come. */
  #pending = true;
  /** The step that the awaited value goes to next, or -1. */
  #resumeAt = -1;
  #awaited: unknown;
  #hasAwaited = false;
  #closing: Closing;
  #waitsForClose = false;
  #breather?: Breather;
  #allowance = 8;

  /** With `prompt`, a pushed value is never held back to give the event loop a turn. */
  constructor(last: Recipe<T>, wake: Wake, prompt = false) {
    super();
    this.#prompt = prompt;
    const recipes = this.#recipes;
    let first: Recipe = last;
    while (recipes.push(first) && !isDisposed(first) && !first.open) first = first.inputs![0];
    recipes.reverse();
    this.outcome = first.disposed;
    try {
      for (const { step } of recipes) if (step) this.#steps.push(step(this) as Step<unknown, unknown>);
      const onWake = (): void => this.#onWake();
      if (!this.outcome) this.#feed = first.inputs ? new Layer(first.open!, onWake) : first.open!(onWake);
    } catch (error) {
      this.outcome = failure(error);
    }
    if (this.#feed instanceof Mailbox) this.#mailbox = this.#feed;
    for (const recipe of recipes) {
      (recipe.readers ??= new Set()).add(this);
      // Opening the feed runs user code, which may have disposed the stream.
      if (isDisposed(recipe)) this.end(recipe.disposed!, recipe.drains);
      else if (recipe.signal) this.#unwatch.push(onAbort(recipe.signal, () => isDisposed(recipe)));
    }
    this.#wake = wake;
  }

  /** Whether values reach the consumer in the very call that pushes them. */
  get pushed(): boolean {
    return !this.#hasAwaited && !!this.#feed?.pushed;
  }

  /** After `close` this gives `WAIT` for ever, so that no consumer mistakes a stop for an end. */
  poll(): T | End | Wait {
    const value = this.#run();
    if (typeof value !== 'symbol' || value !== END) return value as T | Wait;
    return this.#conclude();
  }

  /**
   * For a consumer that was woken but is not listening. A read that it left pending goes on to its result, as it would
   * in a chain of generators, and the next poll gets that. Returns `false` if the read is still pending.
   */
  catchUp(): boolean {
    if (!this.#pending) return true;
    const value = this.#run();
    if (!isMark(value)) {
      this.#awaited = value;
      this.#resumeAt = this.#steps.length + 1;
    } else if (value === END) {
      this.finish();
      this.#release();
    }
    return !this.#pending;
  }

  #run(): unknown {
    if (this.#busy) return WAIT;
    this.#busy = true;
    let value: unknown = END;
    try {
      value = this.#advance();
    } catch (error) {
      this.outcome = failure(error);
    }
    this.#busy = this.#closed;
    if (this.#closed) return WAIT;
    this.#pending = typeof value === 'symbol' && value === WAIT;
    return value;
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
      }
      for (;;) {
        // The `typeof` first lets the engine skip a general comparison for ordinary values.
        if (typeof value === 'symbol') {
          if (value === NONE || (value === WAIT && this.#woken)) continue nextValue;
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

  #onWake(): void {
    if (this.#busy) this.#woken = true;
    else this.#wake();
  }

  #mustPause(): boolean {
    this.#allowance =
      this.#prompt && this.pushed ? 1024 : (this.#breather ??= new Breather(() => this.#onWake())).allowance();
    return this.#allowance-- === 0;
  }

  #await(promise: PromiseLike<unknown>, index: number): Wait {
    this.#resumeAt = index;
    this.#awaited = WAIT;
    this.#hasAwaited = true;
    Promise.resolve(promise).then(
      value => {
        this.#awaited = value;
        this.#onWake();
      },
      error => {
        if (this.#resumeAt < 0) return;
        this.outcome = undefined;
        this.end(failure(error));
      },
    );
    return WAIT;
  }

  #conclude(): End | Wait {
    this.finish();
    this.#release();
    if (this.#waitsForClose) return WAIT;
    this.#leave();
    this.#closing = undefined;
    const { outcome } = this;
    if (outcome!.failed) this.outcome = DONE;
    rethrow(outcome);
    return END;
  }

  #release(): Closing {
    const feed = this.#feed;
    if (feed) {
      this.#feed = undefined;
      this.#breather?.cancel();
      this.#closing = attempt(() => feed.close?.());
      this.#waitsForClose = !!this.#closing;
      this.#closing
        ?.catch(error => {
          if (!this.outcome?.failed) this.outcome = failure(error);
        })
        .then(() => {
          this.#waitsForClose = false;
          this.#onWake();
        });
    }
    return this.#closing;
  }

  #leave(): void {
    for (const recipe of this.#recipes) recipe.readers!.delete(this);
    for (const unwatch of this.#unwatch) unwatch();
  }

  finish(): void {
    this.outcome ??= DONE;
  }

  /**
   * Ends the run from outside, and tells the consumer. With `drain`, queued values go out first. A value that is
   * already past the recipe `at` goes on through the remaining steps.
   */
  end(outcome: Outcome, drain?: boolean, at?: Recipe): Closing {
    if (drain && !outcome.failed && this.#feed?.seal?.()) return undefined;
    const passed = this.#recipes.slice(0, at && this.#recipes.indexOf(at) + 1).filter(recipe => recipe.step).length;
    if (this.#resumeAt >= 0 && this.#resumeAt <= passed) {
      this.#resumeAt = -1;
      this.abort();
    }
    this.outcome ??= outcome;
    const closing = this.#release();
    this.#onWake();
    return closing;
  }

  /** The reason given to `dispose`, if that is what ended the run. */
  get reason(): unknown {
    return this.#recipes.findLast(recipe => recipe.disposed)?.disposed?.cause;
  }

  /** The consumer leaves. It is not woken again. */
  close(): Closing {
    if (this.#busy || this.#resumeAt >= 0) this.abort();
    this.#busy = this.#closed = true;
    this.finish();
    this.#leave();
    return this.#release();
  }

  ping(ping: Ping): boolean {
    return !!this.#feed?.ping?.(ping);
  }

  backlog(): number {
    if (this.outcome) return 1;
    return (this.#mailbox ? this.#mailbox.backlog() : (this.#feed!.backlog?.() ?? 0)) + (this.#resumeAt < 0 ? 0 : 1);
  }
}
