import { expectOptions } from '../../base/checks.js';
import {
  itemsChecks,
  jsonItemsFormat,
  type JsonItemsOptions as CommonOptions,
} from '../../records/formats/json-items.js';
import type { UncheckedJson, WithParse } from '../../records/invalid.js';
import type { Stream } from '../../stream/stream.js';
import type { LineInput, LinesOptions } from './options.js';
import { expectProgress } from './progress.js';
import { read } from './read.js';

/** Options of `jsonItems`. */
export interface JsonItemsOptions extends CommonOptions, Pick<LinesOptions, 'progress'> {}

/**
 * The items of one JSON array in a file or stream of any size: the top-level array, or the one at `path`.
 *
 * @example
 * await Rx.toArray(Node.jsonItems(['{"rows":[{"id":1},{"id":2}]}'], { path: 'rows' })); // => [{ id: 1 }, { id: 2 }]
 */
export function jsonItems<T>(
  input: LineInput,
  options: JsonItemsOptions & WithParse<UncheckedJson, T>,
): Stream<Awaited<T>>;
export function jsonItems<T = unknown>(input: LineInput, options?: JsonItemsOptions): Stream<T>;
export function jsonItems<T>(input: LineInput, options: JsonItemsOptions = {}): Stream<T> {
  expectOptions('jsonItems', options, { ...itemsChecks, progress: expectProgress });
  // The check has refused `positions`, so the values are plain ones.
  return read('jsonItems', input, options, jsonItemsFormat<T>(options)) as Stream<T>;
}
