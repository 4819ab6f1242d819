import { toJson } from '../../base/json.js';
import type { Printer } from '../printer.js';
import { stringifierWithBigInts } from '../stringifier-with-big-ints.js';

export function jsonLinesPrinter(): Printer<unknown> {
  const stringify = stringifierWithBigInts();
  return { terminator: '\n', record: (value, line) => toJson('writeJsonLines', line, value, stringify) };
}
