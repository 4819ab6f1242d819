import { expectArray, expectOptions, expectQuantity, expectString, refuse } from '../../base/checks.js';
import { StreamHub } from '../../engine/shared.js';
import { resolve } from '../../stream/resolve.js';
import type { Source } from '../../stream/source.js';
import { Stream } from '../../stream/stream.js';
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
  const hub = new StreamHub(input);
  const branches = labels.map(label => [label, new Stream(branch(`splitLabelled.${label}`, hub, input, options))]);
  return Object.fromEntries(branches);
}
