import { toJson } from '../../base/json.js';
import type { Printer } from '../printer.js';
import { stringifierWithBigInts } from '../stringifier-with-big-ints.js';

/** An item's comma and line break are written with the next item, since the last one must have no comma. */
export function jsonArrayPrinter(): Printer<unknown> {
  const stringify = stringifierWithBigInts();
  return {
    terminator: '',
    head: () => '[',
    record: (value, position) => (position > 1 ? ',\n' : '\n') + toJson('writeJsonArray', position, value, stringify),
    tail: count => (count ? '\n]\n' : ']\n'),
  };
}
