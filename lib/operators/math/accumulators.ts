// These are classes for speed. V8 inlines a call that meets the methods of a few classes, but not one that meets
// several different closures.

export interface Accumulator {
  /** Adds one value, and returns the result so far. Returns `undefined` if the value is ignored. */
  take(value: unknown): number | undefined;
}

const isNumber = (value: unknown): value is number => typeof value === 'number' && !Number.isNaN(value);

const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);

/** Takes in a number, or each number of an array, and ignores anything else. */
abstract class OfNumbers implements Accumulator {
  abstract add(value: number): number;

  take(value: unknown): number | undefined {
    if (isNumber(value)) return this.add(value);
    if (!isList(value)) return undefined;
    let figure: number | undefined;
    for (let index = 0; index < value.length; index++) {
      const item = value[index];
      if (isNumber(item)) figure = this.add(item);
    }
    return figure;
  }
}

/** Uses Neumaier's compensated summation: what each addition loses to rounding is kept, and added to the result. */
export class Sum extends OfNumbers {
  #sum = 0;
  #dropped = 0;

  add(value: number): number {
    const before = this.#sum;
    const sum = before + value;
    this.#sum = sum;
    if (!Number.isFinite(sum)) return sum;
    this.#dropped += Math.abs(before) >= Math.abs(value) ? before - sum + value : value - sum + before;
    return sum + this.#dropped;
  }
}

export class Average extends Sum {
  #count = 0;

  override add(value: number): number {
    return super.add(value) / ++this.#count;
  }
}

/** The minimum or the maximum, depending on `pick`. */
export class Extreme extends OfNumbers {
  readonly #pick: (a: number, b: number) => number;
  #extreme?: number;

  constructor(pick: (a: number, b: number) => number) {
    super();
    this.#pick = pick;
  }

  add(value: number): number {
    this.#extreme = this.#pick(this.#extreme ?? value, value);
    return this.#extreme;
  }
}

export class Tally implements Accumulator {
  readonly #countArrayItems: boolean;
  #total = 0;

  constructor(countArrayItems: boolean) {
    this.#countArrayItems = countArrayItems;
  }

  take(value: unknown): number {
    this.#total += this.#countArrayItems && isList(value) ? value.length : 1;
    return this.#total;
  }
}
