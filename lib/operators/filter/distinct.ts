import { expectFunction, expectOptions, expectQuantity, refuse } from '../../base/checks.js';
import { now } from '../../base/host.js';
import { expectInterval, type Interval, toMillis } from '../../base/interval.js';
import { keyed } from '../../base/keys.js';
import { Queue } from '../../base/queue.js';
import { millisOf, type Time } from '../../base/times.js';
import { NOTHING, step } from '../../kit/steps.js';
import type { Source } from '../../stream/source.js';
import type { Stream } from '../../stream/stream.js';

/** Options of `distinct`. */
export interface DistinctOptions<T> {
  /** What makes two values the same. Keys compare as in a `Map`. Default: the value itself. */
  key?: ((value: T) => unknown) | undefined;
  /** How long a key that was let through keeps its repeats out. Default: for ever. */
  within?: Interval | undefined;
  /** The value's own time, for `within`: milliseconds, a `Date` or an ISO date. Default: the clock. */
  time?: ((value: T) => Time) | undefined;
  /** The most keys that may be remembered. Default: 1,000,000. */
  maximumKeys?: number | undefined;
}

/**
 * Drops a value whose key was let through before. With `within`, only if that was less than so long ago.
 *
 * @example
 * await Rx.toArray(Rx.distinct([1, 2, 1, 3, 2])); // => [1, 2, 3]
 */
export function distinct<T>(source: Source<T>, options: DistinctOptions<NoInfer<T>> = {}): Stream<T> {
  const name = 'distinct';
  const checks = { key: expectFunction, within: expectInterval, time: expectFunction, maximumKeys: expectQuantity };
  expectOptions(name, options, checks);
  const { time, maximumKeys = 1e6 } = options;
  if (time && options.within === undefined) refuse(name, 'within', 'given together with time', options.within);
  const keyOf = keyed(name, options.key) ?? ((value: T): unknown => value);
  const within = toMillis(options.within ?? Infinity);
  const timeOf = time ? (value: T): number => millisOf(name, time(value)) : now;

  return step<T, T>(name, source, () => {
    if (within < Infinity) {
      const recent = new RecentKeys(within, maximumKeys);
      return value => (recent.admits(keyOf(value), timeOf(value)) ? value : NOTHING);
    }
    const keys = new Set<unknown>();
    return value => {
      const { size } = keys;
      if (keys.add(keyOf(value)).size === size) return NOTHING;
      return size < maximumKeys ? value : tooManyKeys(maximumKeys);
    };
  });
}

function tooManyKeys(maximum: number): never {
  const fault = `more than ${maximum} keys would have to be remembered`;
  throw new RangeError(`distinct: ${fault}. Forget them sooner with within, or raise maximumKeys`);
}

/** One time at which a key was let through. */
interface Admission {
  readonly key: unknown;
  readonly time: number;
  /** It is forgotten once a value's time has reached this. For one that came out of order, that is longer after it. */
  readonly until: number;
}

class RecentKeys {
  readonly #within: number;
  readonly #maximum: number;
  readonly #byKey = new Map<unknown, Admission>();
  readonly #oldestFirst = new Queue<Admission>();
  #latestTime = -Infinity;

  constructor(within: number, maximum: number) {
    this.#within = within;
    this.#maximum = maximum;
  }

  /** Whether a value with this key and time is to be let through. If so, it is remembered. */
  admits(key: unknown, time: number): boolean {
    this.#latestTime = Math.max(this.#latestTime, time);
    this.#forgetExpired();
    const previous = this.#byKey.get(key);
    if (previous && Math.abs(time - previous.time) < this.#within) return false;
    // A straggler from long before does not replace what is known of its key.
    if (previous && time < previous.time) return true;
    if (!previous && this.#byKey.size >= this.#maximum) tooManyKeys(this.#maximum);
    const admission = { key, time, until: this.#latestTime + this.#within };
    this.#byKey.set(key, admission);
    this.#oldestFirst.push(admission);
    return true;
  }

  #forgetExpired(): void {
    const queue = this.#oldestFirst;
    while (queue.length && queue.peek().until <= this.#latestTime) {
      const admission = queue.shift();
      if (this.#byKey.get(admission.key) === admission) this.#byKey.delete(admission.key);
    }
  }
}
