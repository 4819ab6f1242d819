import { expectOptions } from '../base/checks.js';
import { itemsChecks, jsonItemsFormat, type JsonItemsOptions } from '../records/formats/json-items.js';
import type { UncheckedJson, WithParse } from '../records/invalid.js';
import type { BodyInput } from '../records/line-input.js';
import type { Stream } from '../stream/stream.js';
import { read } from './read.js';

export type { JsonItemsOptions };

/**
 * The items of one JSON array in a response or stream of any size: the top-level array, or the one at `path`.
 *
 * @example
 * await Rx.toArray(Web.jsonItems(new Response('{"rows":[1,2]}'), { path: 'rows' })); // => [1, 2]
 */
export function jsonItems<T>(
  input: BodyInput,
  options: JsonItemsOptions & WithParse<UncheckedJson, T>,
): Stream<Awaited<T>>;
export function jsonItems<T = unknown>(input: BodyInput, options?: JsonItemsOptions): Stream<T>;
export function jsonItems<T>(input: BodyInput, options: JsonItemsOptions = {}): Stream<T> {
  expectOptions('jsonItems', options, itemsChecks);
  return read('jsonItems', input, options, jsonItemsFormat<T>(options));
}
