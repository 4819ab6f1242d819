// Classes rather than closures: the engine inlines a method across a few classes, and a closure only across one.

export interface Accumulator {
  /** Takes in one input, and gives the figure so far, or `undefined` for an input that does not count. */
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

/** Carries what rounding drops from each addition, by Neumaier's method. */
export class Sum extends OfNumbers {
  #sum = 0;
  #dropped = 0;

  add(value: number): number {
    const before = this.#sum;
    const sum = (this.#sum = before + value);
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

export class Extreme extends OfNumbers {
  readonly #pick: (a: number, b: number) => number;
  #extreme?: number;

  constructor(pick: (a: number, b: number) => number) {
    super();
    this.#pick = pick;
  }

  add(value: number): number {
    return (this.#extreme = this.#pick(this.#extreme ?? value, value));
  }
}

export class Tally implements Accumulator {
  readonly #countArrayItems: boolean;
  #total = 0;

  constructor(countArrayItems: boolean) {
    this.#countArrayItems = countArrayItems;
  }

  take(value: unknown): number {
    return (this.#total += this.#countArrayItems && isList(value) ? value.length : 1);
  }
}
