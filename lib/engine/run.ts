import { Stopped } from '../base/errors.js';
import { keepContext } from '../base/host.js';
import { DONE, failure, type Outcome, rethrow } from '../base/outcome.js';
import { after, attempt, type Closing, ignore, isThenable } from '../base/promises.js';
import { LazySignal, onAbort } from '../base/signals.js';
import { SmallSet } from '../base/small-set.js';
import { Breather } from './breather.js';
import type { Feed, Stop, Wake } from './feed.js';
import { Layer } from './layer.js';
import { Mailbox } from './mailbox.js';
import { END, type End, isMark, NONE, type Wait, WAIT } from './marks.js';
import { order } from './order.js';
import type { Ping } from './ping.js';
import {
  closeUnread,
  drains,
  isDisposed,
  type Recipe,
  type RunContext,
  type RunHandle,
  type Step,
  type StepControl,
  type Test,
} from './recipe.js';

// The states of a run, in order. A run never goes back to an earlier one.

/** Values are taken from the feed. */
const READING = 0;
/** The feed has been told to close, and has not finished. A value in hand still goes out, but the outcome waits. */
const CLOSING = 1;
/** The feed has closed. After any value in hand, the reader gets the outcome. */
const CLOSED = 2;
/** The reader has left, and hears nothing more. The feed may still be closing. */
const LEFT = 3;

type State = typeof READING | typeof CLOSING | typeof CLOSED | typeof LEFT;

/** The value of `#resumeAt` while no step is waiting for a promise. */
const NOT_AWAITING = -1;

/** What a `Test` step gives for `value`, when the `result` of its test is not a plain boolean. */
const decide = (value: unknown, result: unknown, keeps: boolean): unknown =>
  after(result, holds => (!!holds === keeps ? value : NONE));

/** How a source or a promise reaches a run. It is cut when the run is over, so that they do not keep the run alive. */
class Link {
  run?: Run<unknown>;
  readonly wake: Wake = stop => (stop ? this.run?.stop(stop) : this.run?.onWake());
  // Most runs never await anything, so these are made on first use.
  #resolve?: (value: unknown) => void;
  #reject?: (error: unknown) => void;

  follow(promise: PromiseLike<unknown>): void {
    this.#resolve ??= value => this.run?.resume(value);
    this.#reject ??= error => this.run?.resume(undefined, failure(error));
    Promise.resolve(promise).then(this.#resolve, this.#reject);
  }
}

/**
 * One run of a stream: a feed, and all the neighbouring steps after it, in one loop. Every ending is carried out here.
 * An end or an error lets a value that is in hand go out first, and `close` and `stop` drop it. Either way the feed is
 * closed at once, and the reader hears of the ending when that has finished.
 */
export class Run<T> extends LazySignal implements Feed<T>, StepControl, RunHandle {
  /** How the run ends. It is set as soon as nothing more will be read from the feed. */
  outcome?: Stop;
  /** A value has been asked for, and has not come. */
  pending = true;
  readonly onLeave: (() => void)[] = [];

  /** The recipe of the feed, and then those of the steps. */
  readonly #recipes: Recipe[];
  readonly #steps: (Step<unknown, unknown> | Test<unknown>)[] = [];
  readonly #link = new Link();
  readonly #context: RunContext;
  #wake: Wake = ignore;

  #state: State = READING;
  #feed?: Feed<unknown>;
  /**
   * The feed again, if it is a mailbox. V8 can inline a call that meets one class only, which speeds up every `set`.
   */
  readonly #mailbox?: Mailbox<unknown>;
  /** What the feed left behind when it was closed: the promise of that, and its `reason`. */
  #closing: Closing;
  #feedReason: unknown;

  // A wake that comes during a poll is only noted, and makes that poll try again.
  #polling = false;
  #woken = false;

  /** While a promise is awaited, the index of the step that its value goes to. */
  #resumeAt = NOT_AWAITING;
  /** That value, or `WAIT` until it has come. */
  #awaited: unknown;
  #hasAwaited = false;

  readonly #prompt: boolean;
  #breather?: Breather;
  /** How many more values may be taken from the feed before the breather is asked again. */
  #allowance = 8;
  #latestStamp = 0;

  /** With `prompt`, a pushed value is never held back to give the event loop a turn. */
  constructor(last: Recipe<T>, wake: Wake, context: RunContext = { enter: keepContext() }, prompt = false) {
    super();
    this.#context = context;
    this.#prompt = prompt;
    this.#link.run = this;
    let first: Recipe = last;
    const lastFirst = [first];
    while (!isDisposed(first) && !first.open) {
      first = first.inputs![0];
      lastFirst.push(first);
    }
    // An array that has grown by `push` keeps room for 16 more items. Those from `slice` and `map` do not.
    const recipes = lastFirst.reverse().slice();
    this.#recipes = recipes;
    const open = context.meter?.measure(recipes, this) ?? first.open!;
    this.outcome = first.disposed;
    try {
      this.#steps = recipes.filter(({ step }) => step).map(({ step }) => step!(this) as Step<unknown, unknown>);
      const { wake } = this.#link;
      if (!this.outcome) this.#feed = first.inputs ? new Layer(open, wake, context) : open(wake, context);
    } catch (error) {
      this.outcome = failure(error);
    }
    if (!this.#feed) this.#feed = { poll: () => END, close: () => closeUnread([first]) };
    else if (this.#feed instanceof Mailbox) this.#mailbox = this.#feed;
    for (const recipe of recipes) this.#register(recipe);
    this.#wake = wake;
  }

  /** Makes the run known to one of its recipes, so that disposing that recipe ends it. */
  #register(recipe: Recipe): void {
    recipe.runs ??= new SmallSet();
    recipe.runs.add(this);
    recipe.onRun?.(this);
    // Opening the feed runs user code, which may have disposed the stream.
    if (isDisposed(recipe)) {
      if (!drains(recipe) || !this.seal()) this.end(recipe.disposed!);
    } else if (recipe.signal) {
      this.onLeave.push(onAbort(recipe.signal, () => isDisposed(recipe)));
    }
  }

  /** Whether values reach the reader in the very call that pushes them. */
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

  /** The run's error, if it has one that is only waiting for the feed to close. */
  get failure(): Outcome | undefined {
    return this.outcome?.failed && this.#resumeAt === NOT_AWAITING ? this.outcome : undefined;
  }

  /** Once the reader has `LEFT` this gives `WAIT` for ever, so that no operator mistakes a stop for an end. */
  poll(): T | End | Wait {
    if (this.#polling || this.#state === LEFT) return WAIT;
    this.#polling = true;
    let value: unknown = END;
    try {
      value = this.#advance();
    } catch (cause) {
      this.outcome = failure(cause);
    }
    this.#polling = false;
    // A callback may have made the reader leave.
    if ((this.#state as State) === LEFT) return WAIT;
    if (typeof value === 'symbol' && value === END) value = this.#conclude();
    this.pending = typeof value === 'symbol' && value === WAIT;
    return value as T | End | Wait;
  }

  /** Takes values from the feed and through the steps, until one comes out or something has to be waited for. */
  #advance(): unknown {
    const steps = this.#steps;
    nextValue: for (;;) {
      let value: unknown;
      let index = 0;
      if (this.#resumeAt !== NOT_AWAITING) {
        value = this.#awaited;
        if (isMark(value)) return WAIT;
        index = this.#resumeAt;
        this.#resumeAt = NOT_AWAITING;
        this.#awaited = undefined;
      } else {
        if (this.outcome) return END;
        if (--this.#allowance < 0 && this.#mustPause()) return WAIT;
        this.#woken = false;
        value = this.#mailbox ? this.#mailbox.poll() : this.#feed!.poll();
        this.#latestStamp = order.taken;
      }
      for (;;) {
        // The `typeof` spares ordinary values the comparisons, which are slow for a value of unknown type.
        if (typeof value === 'symbol') {
          if (value === NONE || (value === WAIT && this.#woken)) continue nextValue;
          // Only values use up the allowance. So at a pause `#latestStamp` is that of a value, as `Arrivals` needs.
          if (value === WAIT) this.#allowance++;
          if (value === WAIT || value === END) return value;
        } else if (isThenable(value)) return this.#await(value, index);
        if (index >= steps.length || this.#state === LEFT) return value;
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

  /**
   * Renews the allowance, less the value that is about to be taken. Returns true if the event loop is to turn first.
   */
  #mustPause(): boolean {
    if (this.#prompt && this.pushed) {
      this.#allowance = 1024;
      return false;
    }
    this.#breather ??= new Breather(this.#link.wake);
    this.#allowance = this.#breather.allowance() - 1;
    if (this.#allowance >= 0) return false;
    order.pausedAt = this.#latestStamp;
    return true;
  }

  #await(promise: PromiseLike<unknown>, index: number): Wait {
    this.#resumeAt = index;
    this.#awaited = WAIT;
    this.#hasAwaited = true;
    this.#link.follow(promise);
    return WAIT;
  }

  onWake(): void {
    if (this.#polling) this.#woken = true;
    else this.#wake();
  }

  /** The promise that a step was waiting for has settled. */
  resume(value: unknown, rejection?: Outcome): void {
    if (this.#resumeAt === NOT_AWAITING) return;
    this.#awaited = value;
    if (!rejection) return this.onWake();
    // The error takes the place of an end that was waiting for this value.
    this.outcome = rejection;
    this.end(rejection);
  }

  ping(ping: Ping): boolean {
    return !!this.#feed?.ping?.(ping);
  }

  /** A run whose steps have returned a promise cannot drain `promptly`, since they may well return another. */
  seal(promptly?: boolean): boolean {
    if (promptly && this.#hasAwaited) return false;
    return !!this.#feed?.seal?.(promptly);
  }

  /** An end that comes from one of the steps, as from `take`. Moves to `CLOSING`. */
  finish(): void {
    this.outcome ??= DONE;
    this.#closeFeed();
  }

  /**
   * An end or an error that comes from outside. Moves to `CLOSING`. A value that is being awaited is dropped, unless it
   * is already past the recipe `at`, where the ending happened.
   */
  end(outcome: Outcome, at?: Recipe): Closing {
    const upTo = at ? this.#recipes.slice(0, this.#recipes.indexOf(at) + 1) : this.#recipes;
    if (this.#resumeAt <= upTo.filter(recipe => recipe.step).length) this.#dropAwaited();
    this.outcome ??= outcome;
    const closing = this.#closeFeed();
    this.#context.enter(this.#link.wake);
    return closing;
  }

  /**
   * A stop that the reader has yet to hear of. It overrides an end, and a poll throws its cause. Moves to `CLOSING`.
   */
  stop(stop: Stop): Closing {
    this.#dropAwaited();
    this.outcome = stop;
    this.#woken = true;
    const closing = this.#closeFeed(stop.gate);
    this.#wake(stop);
    return closing;
  }

  /** The reader leaves, and is not woken again. Moves to `LEFT`. */
  close(earlier?: Closing): Closing {
    if (this.#polling) this.abort();
    this.#dropAwaited();
    this.#moveTo(LEFT);
    if (!earlier) this.outcome?.onReached?.();
    this.#unregister();
    this.outcome ??= DONE;
    return this.#closeFeed(earlier);
  }

  #moveTo(state: State): void {
    if (state > this.#state) this.#state = state;
  }

  /** Also aborts the run's signal, to tell the step that made the promise. */
  #dropAwaited(): void {
    if (this.#resumeAt !== NOT_AWAITING) this.abort();
    this.#resumeAt = NOT_AWAITING;
  }

  /** For a poll that has found no more values. Gives the outcome once the run is `CLOSED`, and an error only once. */
  #conclude(): End | Wait {
    this.finish();
    this.outcome!.onReached?.();
    if (this.#state === CLOSING) return WAIT;
    this.#unregister();
    this.#closing = undefined;
    const { outcome } = this;
    if (outcome!.failed) this.outcome = DONE;
    rethrow(outcome);
    return END;
  }

  /** Closes the feed, once. Moves to `CLOSING`, and on to `CLOSED` when that has finished. */
  #closeFeed(earlier?: Closing): Closing {
    const feed = this.#feed;
    if (!feed) return this.#closing;
    this.#moveTo(CLOSING);
    this.#feed = undefined;
    this.#feedReason = feed.reason;
    this.#breather?.cancel();
    this.#closing = attempt(() => feed.close?.(earlier));
    if (!this.#closing) this.#moveTo(CLOSED);
    this.#closing
      ?.catch(error => {
        if (!this.outcome?.failed) this.outcome = failure(error);
      })
      .then(() => {
        this.#moveTo(CLOSED);
        this.#context.enter(this.#link.wake);
      });
    return this.#closing;
  }

  /** Cuts every tie between the run and what outlives it. */
  #unregister(): void {
    this.#link.run = undefined;
    this.#wake = ignore;
    // The stack trace of a stop would keep the run alive.
    const latest = this.outcome?.cause instanceof Stopped ? DONE : this.outcome;
    for (const recipe of this.#recipes) if (recipe.runs!.delete(this)) recipe.latest = latest;
    while (this.onLeave.length) this.onLeave.pop()!();
  }
}
