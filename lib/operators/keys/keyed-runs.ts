import { DONE, failure, type Outcome, rethrow } from '../../base/outcome.js';
import { ignore } from '../../base/promises.js';
import { Queue } from '../../base/queue.js';
import type { Pump } from '../../bridge/pump.js';
import type { Feed } from '../../engine/feed.js';
import { type End, type Wait, WAIT, whenEmpty } from '../../engine/marks.js';
import { order } from '../../engine/order.js';
import type { Recipe } from '../../engine/recipe.js';
import type { Inlet } from '../../kit/inlet.js';
import type { Scope } from '../../kit/scope.js';
import type { Operator } from '../../stream/stream.js';
import { appliedTo } from './applied-to.js';
import { IdleKeys } from './idle-keys.js';
import { type Host, KeyRun } from './key-run.js';

/** A result of `perKey`, with its key. */
export interface Keyed<Key, Value> {
  key: Key;
  value: Value;
}

export interface KeyedSettings<T, Key, R> {
  readonly keyOf: (value: T) => Key;
  readonly operator: Operator<T, R>;
  readonly idle: number;
  readonly maximumKeys: number;
  readonly buffer: number;
}

/**
 * The feed of `perKey`. It reads its input in the background, so that a key's timers see each value when it comes and
 * not when the reader is free. It deals each value to the run of its key, and queues the results.
 */
export class KeyedRuns<T, Key, R> implements Feed<Keyed<Key, R>>, Host<T, Key, R> {
  readonly scope: Scope;
  readonly #input: Inlet<T>;
  readonly #settings: KeyedSettings<T, Key, R>;
  readonly #intake: Pump<T>;
  /** The latest run of each key. That of a forgotten key stays until it has finished. */
  readonly #byKey = new Map<Key, KeyRun<T, Key, R>>();
  readonly #idleKeys?: IdleKeys<KeyRun<T, Key, R>>;
  /** Each result, followed by the run that it came from. */
  readonly #results = new Queue<R | KeyRun<T, Key, R>>();
  #liveKeys = 0;
  #unfinished = 0;
  /** How many values wait for their key's run, and results for the reader. */
  #waiting = 0;
  #isPaused = false;
  #failure?: Outcome;

  constructor(input: Inlet<T>, settings: KeyedSettings<T, Key, R>) {
    this.scope = input.scope;
    this.#input = input;
    this.#settings = settings;
    if (settings.idle < Infinity)
      this.#idleKeys = this.scope.hold(new IdleKeys(settings.idle, run => this.#forget(run)), 2);
    this.#intake = input.readInBackground(
      value => this.#deal(value),
      outcome => this.#endAll(outcome),
    );
  }

  poll(): Keyed<Key, R> | End | Wait {
    const results = this.#results;
    if (!results.length) {
      rethrow(this.#failure);
      return this.#unfinished ? WAIT : whenEmpty(this.#intake.outcome);
    }
    const value = results.shift() as R;
    const from = results.shift() as KeyRun<T, Key, R>;
    this.#waiting--;
    from.onResultTaken();
    this.#resumeIfRoom();
    // The stamps of a key's values mean nothing downstream.
    order.taken = 0;
    return { key: from.key, value };
  }

  applyTo(input: Recipe<T>): Recipe<R> {
    return appliedTo(input, this.#settings.operator);
  }

  onQueued(change: number): void {
    this.#waiting += change;
    // A key is in the middle of a read. Were the source read now, it could get its next value before it has this one.
    if (this.#isPaused && change < 0) Promise.resolve().then(this.#resumeIfRoom);
  }

  onResult(from: KeyRun<T, Key, R>, result: R): void {
    this.#results.push(result);
    this.#results.push(from);
    this.#waiting++;
    if (this.#results.length === 2) this.scope.notify();
  }

  onFinished(run: KeyRun<T, Key, R>): void {
    if (run.isFinished) return;
    run.finish();
    this.#unfinished--;
    if (run.successor) run.successor.start();
    else if (run.isForgotten) this.#byKey.delete(run.key);
    if (!this.#unfinished) this.scope.notify();
  }

  onError(run: KeyRun<T, Key, R>, error: unknown): void {
    // The source's error reaches each key in turn, and the other keys must still get to flush.
    if (this.#input.failed) return this.onFinished(run);
    if (this.#failure) return;
    this.#failure = failure(error);
    // Closes every key's run and then the source, now rather than when the reader has had the earlier results.
    const closing = this.scope.close();
    const settled = closing?.catch(ignore);
    this.scope.hold({ close: () => settled });
    this.scope.notify();
  }

  #deal(value: T): void {
    const { keyOf, buffer } = this.#settings;
    const key = keyOf(value);
    const run = this.#byKey.get(key);
    if (run && !run.isForgotten) {
      this.#idleKeys?.touch(run.activity!);
      run.give(value);
    } else {
      this.#addKey(key, value);
    }
    if (this.#waiting < buffer) return;
    this.#isPaused = true;
    this.#intake.pause();
    this.#idleKeys?.pause();
  }

  readonly #resumeIfRoom = (): void => {
    if (!this.#isPaused || this.#waiting >= this.#settings.buffer) return;
    this.#isPaused = false;
    this.#idleKeys?.resume();
    this.#intake.resume();
  };

  #addKey(key: Key, value: T): void {
    const { maximumKeys } = this.#settings;
    if (this.#liveKeys >= maximumKeys) this.#idleKeys?.makeRoom();
    if (this.#liveKeys >= maximumKeys) {
      const fault = `more than ${maximumKeys} keys are live`;
      throw new RangeError(`perKey: ${fault}. Forget quiet keys sooner with idle, or raise maximumKeys`);
    }
    this.scope.throwIfStopped();
    const predecessor = this.#byKey.get(key);
    const run = new KeyRun(this, key);
    this.#byKey.set(key, run);
    this.#liveKeys++;
    this.#unfinished++;
    run.activity = this.#idleKeys?.add(run);
    if (predecessor) predecessor.successor = run;
    else run.start();
    run.give(value);
  }

  #forget(run: KeyRun<T, Key, R>): void {
    this.#liveKeys--;
    run.isForgotten = true;
    if (run.isFinished) this.#byKey.delete(run.key);
    else run.end(DONE);
  }

  #endAll(outcome: Outcome): void {
    this.#idleKeys?.close();
    for (const run of this.#byKey.values()) if (!this.#failure) run.end(outcome.failed ? outcome : DONE);
  }
}
