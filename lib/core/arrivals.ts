import type { Feed } from './feed.js';
import { END, type End, isMark, WAIT, type Wait } from './marks.js';
import type { MaybePromise } from './promises.js';
import { Queue } from './queue.js';
import type { Reader } from './reader.js';
import type { Recipe } from './recipe.js';
import type { Scope } from './scope.js';

export interface Input<T, Label> {
  readonly label: Label;
  readonly reader: Reader<T>;
  /** Its places in the queue: one, or for a pushed source one for each waiting value. */
  turns: number;
  /** Not read until `resume`. */
  paused: boolean;
  ended: boolean;
}

/** The values of several inputs in the order they arrive, with one pending read for each. Ready inputs take turns. */
export class Arrivals<T, Label = void> implements Feed<T> {
  /** How many inputs have not ended. */
  size = 0;
  /** The input that the latest value or end came from. */
  from!: Input<T, Label>;
  readonly #scope: Scope;
  readonly #queue = new Queue<Input<T, Label>>();
  #mayHaveMore = false;

  constructor(scope: Scope) {
    this.#scope = scope;
  }

  add(recipe: Recipe<T>, label: Label): Input<T, Label> {
    const reader = this.#scope.open(recipe, () => {
      if (!reader.catchUp()) return;
      if (!input.turns || (reader.pushed && input.turns < reader.backlog())) this.#enqueue(input);
      this.#scope.notify();
    });
    const input = { label, reader, turns: 0, paused: false, ended: false };
    this.size++;
    this.resume(input);
    return input;
  }

  /** Gives an input a turn, unless it has one or will ask for one when it has a value. */
  resume(input: Input<T, Label>): void {
    input.paused = false;
    if (!input.turns && (!input.reader.pushed || input.reader.backlog())) this.#enqueue(input);
  }

  /** Closes an input that has not ended. */
  remove(input: Input<T, Label>): void {
    input.paused = input.ended = true;
    this.size--;
    this.#scope.dismiss(input.reader);
  }

  /** The next value of any input, or the `END` of one. `from` says which. */
  next(): MaybePromise<T | End> {
    return this.#scope.until(this.#take);
  }

  /** The next value of any input, or `END` once all have ended. */
  poll(): T | End | Wait {
    while (this.size) {
      const value = this.#take();
      if (!isMark(value) || value === WAIT) return value;
    }
    return END;
  }

  readonly #take = (): T | End | Wait => {
    if (this.#mayHaveMore && !this.from.paused) this.resume(this.from);
    this.#mayHaveMore = false;
    while (this.#queue.length) {
      const input = this.#queue.shift();
      input.turns--;
      if (input.paused) continue;
      const value = input.reader.poll();
      if (!isMark(value)) this.#mayHaveMore = true;
      else if (value === WAIT) continue;
      else this.remove(input);
      this.from = input;
      return value;
    }
    return WAIT;
  };

  #enqueue(input: Input<T, Label>): void {
    input.turns++;
    this.#queue.push(input);
  }
}
