import { handled, isThenable } from '../../base/promises.js';
import { order } from '../../engine/order.js';
import type { Recipe } from '../../engine/recipe.js';
import { NOTHING } from '../../kit/steps.js';

/** The value of a stream for one set of values of its sources. */
export interface Result {
  /** `NOTHING` if there is no value, or none yet. */
  value: unknown;
  /** Set until an async call has given `value`. It stays set if the call fails. */
  pending?: Promise<unknown>;
}

/** One call of a formula's function. */
interface Call extends Result {
  readonly inputs: readonly Result[];
  /** The call has seen every `set` up to the one with this stamp. */
  readonly stamp: number;
  failed?: boolean;
}

/** How a formula treats its inputs. The options mean what those of `combineLatestToArray` do. */
export interface FormulaOptions {
  partial?: boolean;
  onSourceDone?: 'allow' | 'break';
}

export const NO_RESULT: Result = { value: NOTHING };

export const isMissing = (result: Result): boolean => result.value === NOTHING && !result.pending;

/** The value of `result`, or the promise of it. */
export const valueOf = (result: Result): unknown => result.pending?.then(() => result.value) ?? result.value;

const isSame = (a: Result, b: Result): boolean => a === b || (!a.pending && !b.pending && Object.is(a.value, b.value));

/**
 * The formula of each `combineLatest…` or `From.derived` recipe. With it, a `From.derived` downstream can compute that
 * recipe's value itself.
 */
export const formulas = /* @__PURE__ */ new WeakMap<Recipe, Formula>();

/**
 * A function of the latest values of some inputs. It caches its newest call, which `last()` and all readers share, so
 * `last()` returns the same object until an input changes.
 */
export class Formula {
  readonly inputs: readonly Recipe[];
  readonly #compute: (values: unknown[]) => unknown;
  readonly #options: FormulaOptions;
  #newest?: Call;
  /** The newest call that has a value. It is older than `#newest` while that is pending. */
  #finished?: Call;

  constructor(inputs: readonly Recipe[], compute: (values: unknown[]) => unknown, options: FormulaOptions = {}) {
    this.inputs = inputs;
    this.#compute = compute;
    this.#options = options;
  }

  get newest(): Result | undefined {
    return this.#newest;
  }

  /** The value of the newest call that has finished, or `NOTHING`. */
  get latest(): unknown {
    return this.#finished ? this.#finished.value : NOTHING;
  }

  /** Whether there are enough inputs for a call. */
  accepts(inputs: readonly Result[]): boolean {
    return !!this.#options.partial || !inputs.some(isMissing);
  }

  /** Whether the formula's stream ends when one of its inputs ends, given that input's final `result`. */
  endsWith(result: Result): boolean {
    return this.#options.onSourceDone === 'break' || !this.accepts([result]);
  }

  /** The result for the inputs' current values. A call for them that has failed is only repeated with `retry`. */
  current(inputs: readonly Result[], retry = false): Result {
    const call = this.#callWith(inputs);
    if (call && !(retry && call.failed)) return call;
    this.#newest = this.#call(inputs, order.issued);
    return this.#keep(this.#newest);
  }

  /** The result for the inputs as they were after the `set` that has `stamp`. Later ones may have followed. */
  after(inputs: readonly Result[], stamp: number): Result {
    // A call from before that `set` is not reused, even with the same inputs: an object may have been mutated and set
    // again.
    const shared = this.#callWith(inputs);
    if (shared && shared.stamp >= stamp && !shared.failed) return shared;
    const call = this.#call(inputs, stamp);
    if (!this.#newest || stamp >= this.#newest.stamp) this.#newest = call;
    return this.#keep(call);
  }

  /**
   * For when an input has no `last()`, so that its value is unknown. Returns the result of the latest finished call, or
   * `NO_RESULT` if one of the other inputs has changed since.
   */
  recall(inputs: readonly Result[]): Result {
    const call = this.#finished;
    if (!call) return NO_RESULT;
    const isUnknown = (index: number): boolean => isMissing(inputs[index]) && !this.inputs[index].current;
    return inputs.every((input, index) => isUnknown(index) || isSame(input, call.inputs[index])) ? call : NO_RESULT;
  }

  /** The newest call, if it had these same inputs. */
  #callWith(inputs: readonly Result[]): Call | undefined {
    const call = this.#newest;
    return call?.inputs.every((input, index) => isSame(input, inputs[index])) ? call : undefined;
  }

  #call(inputs: readonly Result[], stamp: number): Call {
    const compute = (): unknown => this.#compute(inputs.map(({ value }) => (value === NOTHING ? undefined : value)));
    const mustWait = inputs.some(input => input.pending);
    const value = mustWait ? Promise.all(inputs.map(input => input.pending)).then(compute) : compute();
    if (!isThenable(value)) return { inputs, stamp, value };
    const call: Call = { inputs, stamp, value: NOTHING };
    const finish = (resolved: unknown): void => {
      call.value = resolved;
      call.pending = undefined;
      this.#keep(call);
    };
    const fail = (error: unknown): never => {
      call.failed = true;
      throw error;
    };
    call.pending = handled(Promise.resolve(value).then(finish, fail));
    return call;
  }

  /** If `call` has finished, makes its value the `latest`, unless a newer call finished first. */
  #keep(call: Call): Call {
    const isNewer = call === this.#newest || !this.#finished || call.stamp > this.#finished.stamp;
    if (isNewer && !call.pending) this.#finished = call;
    return call;
  }
}
