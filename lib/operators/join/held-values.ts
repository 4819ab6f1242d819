import { firstIndex } from '../../base/first-index.js';
import { Heap } from '../../base/heap.js';

/** A value that waits for partners. */
export interface Held {
  readonly key: unknown;
  readonly value: unknown;
  readonly time: number;
  /** Its place in the order of arrival. */
  readonly serial: number;
  hasPartner: boolean;
}

/** The values of one key in order of time, from the index `first` on. Those before it have been removed. */
interface Bucket {
  readonly values: (Held | undefined)[];
  first: number;
}

/** The values of one side of a join, by key and by time. */
export class HeldValues {
  size = 0;
  readonly #byKey = new Map<unknown, Bucket>();
  readonly #byTime = new Heap<Held>((a, b) => (a.time - b.time || a.serial - b.serial) < 0);
  #added = 0;

  /** The earliest time of any value, or `Infinity` if there is none. */
  get earliest(): number {
    return this.#byTime.least?.time ?? Infinity;
  }

  add(key: unknown, value: unknown, time: number, hasPartner: boolean): void {
    const held = { key, value, time, serial: this.#added++, hasPartner };
    const bucket = this.#byKey.get(key);
    if (!bucket) this.#byKey.set(key, { values: [held], first: 0 });
    else if (bucket.values.at(-1)!.time <= time) bucket.values.push(held);
    else
      bucket.values.splice(
        firstWhere(bucket, other => other.time > time),
        0,
        held,
      );
    this.#byTime.push(held);
    this.size++;
  }

  /** The values with this key whose time is at most `within` from `time`, in order of time. */
  near(key: unknown, time: number, within: number): readonly Held[] {
    const bucket = this.#byKey.get(key);
    if (!bucket) return NO_VALUES;
    const from = firstWhere(bucket, held => time - held.time <= within);
    const to = firstWhere(bucket, held => held.time - time > within);
    return bucket.values.slice(from, to) as Held[];
  }

  removeEarliest(): Held {
    const held = this.#byTime.pop();
    const bucket = this.#byKey.get(held.key)!;
    bucket.values[bucket.first++] = undefined;
    if (bucket.first === bucket.values.length) {
      this.#byKey.delete(held.key);
    } else if (bucket.first * 2 > bucket.values.length) {
      bucket.values.splice(0, bucket.first);
      bucket.first = 0;
    }
    this.size--;
    return held;
  }
}

const NO_VALUES: readonly Held[] = [];

/** The search starts at `first`, and so meets no removed value. */
const firstWhere = ({ values, first }: Bucket, holds: (held: Held) => boolean): number =>
  firstIndex(values as Held[], holds, first);
