import type { Outcome } from '../../base/outcome.js';
import { END, isMark } from '../../engine/marks.js';
import type { Recipe } from '../../engine/recipe.js';
import type { Run } from '../../engine/run.js';
import type { Scope } from '../../kit/scope.js';
import type { Activity } from './idle-keys.js';
import { KeyInput } from './key-input.js';

/** What a key's run needs from `perKey`, and tells it. */
export interface Host<T, Key, R> {
  readonly scope: Scope;
  applyTo(input: Recipe<T>): Recipe<R>;
  onQueued(change: number): void;
  onResult(from: KeyRun<T, Key, R>, result: R): void;
  onFinished(run: KeyRun<T, Key, R>): void;
  onError(run: KeyRun<T, Key, R>, error: unknown): void;
}

/**
 * One run of the operator, on the values of one key. It is asked for a result for each value that it is given and
 * for the end, and otherwise only when all its results have been taken. So results keep the order of the source
 * wherever they can, and an operator that makes many of them cannot crowd the other keys out.
 */
export class KeyRun<T, Key, R> extends KeyInput<T> {
  readonly key: Key;
  /** Whether its input has ended for lack of values. A later value of its key starts another run. */
  isForgotten = false;
  /** That later run, which starts when this one has finished. */
  successor: KeyRun<T, Key, R> | undefined;
  isFinished = false;
  activity: Activity<KeyRun<T, Key, R>> | undefined;
  readonly #host: Host<T, Key, R>;
  #run: Run<R> | undefined;
  /** How many of its results wait for the reader. */
  #results = 0;
  // A `monitor` counts a key as working while it is asked for a result, unless it waits for a value.
  #isAsked = false;
  #needsValue = false;
  #isWorking = false;

  constructor(host: Host<T, Key, R>, key: Key) {
    super();
    this.#host = host;
    this.key = key;
  }

  start(): void {
    const host = this.#host;
    try {
      const recipe = host.applyTo(this.recipe);
      // The depth of 1 makes it close before the source. It needs no pauses, since the source's run takes them.
      this.#run = host.scope.read(recipe, this, 1, true);
    } catch (error) {
      return host.onError(this, error);
    }
    this.#pull();
  }

  /** Gives the run its next value, unless it has finished. */
  give(value: T): void {
    if (this.isFinished) return;
    const pullsOnWake = this.#pullsOnWake();
    this.put(value);
    if (!pullsOnWake) this.#pull();
  }

  end(outcome: Outcome): void {
    const pullsOnWake = this.#pullsOnWake();
    this.endInput(outcome);
    if (!pullsOnWake) this.#pull();
  }

  onResultTaken(): void {
    this.#results--;
    const run = this.#run;
    if (run && !this.#results && !run.pending && !run.idle) this.#pull();
  }

  /** Closes the run, unless it has ended by itself, and drops the values that it has left. */
  finish(): void {
    this.isFinished = true;
    if (this.#run) this.#host.scope.dismiss(this.#run);
    this.#run = undefined;
    this.#noteAsked(false);
    this.discardInput();
  }

  protected onQueued(change: number): void {
    if (change) this.#host.onQueued(change);
    if (change <= 0) this.#needsValue = change === 0;
    this.#noteAsked(this.#isAsked);
  }

  protected onError(error: Error): void {
    this.#host.onError(this, error);
  }

  #pullsOnWake(): boolean {
    return !this.#results || !!this.#run?.pending;
  }

  onWake(): void {
    if (this.#pullsOnWake()) this.#pull();
  }

  #pull(): void {
    const run = this.#run;
    if (!run) return;
    let result: ReturnType<Run<R>['poll']>;
    this.#noteAsked(true);
    try {
      result = run.poll();
    } catch (error) {
      return this.#host.onError(this, error);
    }
    if (!isMark(result)) {
      this.#noteAsked(false);
      this.#results++;
      this.#host.onResult(this, result);
    } else if (result === END) {
      this.#host.onFinished(this);
    }
  }

  #noteAsked(isAsked: boolean): void {
    const { meter } = this.#host.scope.context;
    if (!meter) return;
    this.#isAsked = isAsked;
    const isWorking = isAsked && !this.#needsValue;
    if (isWorking !== this.#isWorking) meter.onCall(isWorking ? 1 : -1);
    this.#isWorking = isWorking;
  }
}
