import { expectArray, expectOptions, expectQuantity, expectString, refuse } from '../../core/checks.js';
import { hubOf } from '../../core/hub.js';
import { resolve } from '../../core/resolve.js';
import type { Source } from '../../core/source.js';
import { Stream } from '../../core/stream.js';
import { branch, type BranchOptions } from './branch.js';

/**
 * `split`, with a branch for each label.
 *
 * @example
 * const { saved, shown } = Rx.splitLabelled([1, 2], ['saved', 'shown']);
 * await Promise.all([Rx.toArray(saved), Rx.toArray(shown)]); // => [[1, 2], [1, 2]]
 */
export function splitLabelled<T, Label extends string>(
  source: Source<T>,
  labels: readonly Label[],
  options: BranchOptions = {},
): Record<Label, Stream<T>> {
  const input = resolve('splitLabelled', source);
  expectArray('splitLabelled', 'labels', labels);
  for (const label of labels) expectString('splitLabelled', 'each label', label);
  if (!labels.length || new Set(labels).size < labels.length) {
    refuse('splitLabelled', 'labels', 'one or more different names', labels.join(), RangeError);
  }
  expectOptions('splitLabelled', options, { buffer: expectQuantity });
  const hub = hubOf(input);
  const branches = labels.map(label => [label, new Stream(branch(hub, input, options))]);
  return Object.fromEntries(branches);
}
