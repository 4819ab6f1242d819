import { refuse } from '../../base/checks.js';
import type { Printer } from '../printer.js';

export function linesPrinter(): Printer<string | number | bigint | boolean> {
  return {
    terminator: '\n',
    record(value, line) {
      if (typeof value === 'string') {
        if (value.isWellFormed()) return value;
        return refuse('writeLines', `line ${line}`, 'text with no lone surrogate', value.slice(0, 80));
      }
      if (['number', 'bigint', 'boolean'].includes(typeof value)) return String(value);
      return refuse('writeLines', `line ${line}`, 'text or a number (writeJsonLines takes other values)', value);
    },
  };
}
