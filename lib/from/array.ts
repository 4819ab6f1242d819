import { expectArray, expectOptions } from '../base/checks.js';
import { counted } from '../kit/feeds.js';
import { withStep } from '../kit/steps.js';
import { Stream } from '../stream/stream.js';
import { paceChecks, paced, type PaceOptions } from './paced.js';

/** The stream of `From.array`. */
export interface ArrayStream<T> extends Stream<T> {
  /** Whether some reader has read it to the end. */
  isDone(): boolean;
}

/**
 * The values of an array as it is now, one at a time.
 *
 * @example
 * await Rx.toArray(Rx.From.array(['a', 'b'], { interval: 5 })); // => ['a', 'b']
 */
export function array<T>(values: readonly T[], options: PaceOptions = {}): ArrayStream<Awaited<T>> {
  expectArray('From.array', 'values', values);
  expectOptions('From.array', options, paceChecks);
  const snapshot = [...values] as Awaited<T>[];
  let done = false;
  const all = counted(snapshot.length, index => snapshot[index]);
  const tracked = withStep(paced(all, options.interval, true), () => {
    if (!snapshot.length) done = true;
    let left = snapshot.length;
    return (value: Awaited<T>) => {
      left--;
      if (left === 0) done = true;
      return value;
    };
  });
  return Object.assign(new Stream<Awaited<T>>({ ...tracked, name: 'From.array', signal: options.signal }), {
    isDone: () => done,
  });
}
