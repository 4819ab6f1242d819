import { expectQuantity } from '../../base/checks.js';
import type { MaybePromise } from '../../base/promises.js';
import type { Nothing } from '../../kit/steps.js';
import { STRING_CODEC } from '../../text/string-codec.js';
import type { Format } from '../format.js';
import { type InvalidLine, invalidRecord, parsed, reasonOf, reject, type WithParse } from '../invalid.js';
import { ItemSplitter, type ParsedItem } from '../json/item-splitter.js';
import { expectPath, keysOf } from '../json/path.js';
import { linesChecks, type LinesOptions } from '../options.js';
import { blameLine, lengthLimit } from '../read-settings.js';
import { jsonChecks, type JsonOptions } from './json-lines.js';

/** Options of `jsonItems`. */
export interface JsonItemsOptions
  extends Pick<LinesOptions, 'encoding' | 'undecodable' | 'signal'>, Pick<JsonOptions, 'bigInts'> {
  /** Where the array is, such as `'features'`, `'data.rows'` or `['pages', 0, 'a.b']`. Default: the top level. */
  path?: string | readonly (string | number)[] | undefined;
  /** Gets the error for each item that fails `parse`, which is then skipped. Malformed JSON still ends the stream. */
  onInvalid?: ((error: InvalidLine) => unknown) | undefined;
  /** The longest item, in characters of its JSON text. Default: 64 Mi. */
  maximumItemLength?: number | undefined;
}

export const itemsChecks = {
  path: expectPath,
  ...jsonChecks,
  maximumItemLength: expectQuantity,
  encoding: linesChecks.encoding,
  undecodable: linesChecks.undecodable,
  signal: linesChecks.signal,
};

export function jsonItemsFormat<T>(
  options: JsonItemsOptions & Partial<WithParse<unknown, MaybePromise<T>>>,
): Format<ParsedItem, T> {
  const { bigInts = false, parse, onInvalid } = options;
  const settings = { keys: keysOf(options.path), maximumItemLength: lengthLimit(options.maximumItemLength), bigInts };

  function checked(item: ParsedItem, _count: number, label: string): MaybePromise<T | Nothing> {
    const { line } = item;
    // The item's text is a slice of its chunk. An error holds the closure below through its stack, so that gets a copy.
    const text = STRING_CODEC.decode(item.text)!;
    return parsed(item.value, parse!, cause => {
      const message = blameLine('jsonItems', label, line, `starts an item that fails parse: ${reasonOf(cause)}`);
      return reject(invalidRecord(message, line, text, { cause }), onInvalid);
    });
  }

  return {
    createSplitter: text => new ItemSplitter(text, settings),
    toValue: parse ? checked : item => item.value as T,
  };
}
