import { expectFunction } from '../../base/checks.js';
import { after } from '../../base/promises.js';
import { labelled, step } from '../../kit/steps.js';
import type { Source } from '../../stream/source.js';
import type { Stream } from '../../stream/stream.js';

/** A chain of functions, each taking the awaited result of the one before. Only the first five are type-checked. */
export type Processors<T, R1, R2, R3, R4> = [
  (value: T) => R1,
  ((value: Awaited<R1>) => R2)?,
  ((value: Awaited<R2>) => R3)?,
  ((value: Awaited<R3>) => R4)?,
  ((value: Awaited<R4>) => unknown)?,
  ...((value: never) => unknown)[],
];

/**
 * Passes values on unchanged, and also sends each through a chain of functions, awaiting any promise.
 *
 * @example
 * const lengths: number[] = [];
 * await Rx.toArray(Rx.tapProcess(['ab'], word => word.length, length => lengths.push(length))); // => ['ab']
 * lengths; // => [2]
 */
export function tapProcess<T, R1, R2, R3, R4>(source: Source<T>, ...fns: Processors<T, R1, R2, R3, R4>): Stream<T> {
  const chain = fns as ((value: unknown) => unknown)[];
  if (!chain.length) expectFunction('tapProcess', 'function 1', undefined);
  chain.forEach((fn, index) => expectFunction('tapProcess', `function ${index + 1}`, fn));
  const stream = step<T, T>('tapProcess', source, control => {
    const process = (value: unknown, index: number): unknown => {
      if (index === chain.length || control.signal.aborted) return undefined;
      return after(chain[index](value), next => process(next, index + 1));
    };
    return value => after(process(value, 0), () => value);
  });
  return labelled(chain[0], stream);
}
