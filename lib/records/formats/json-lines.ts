import { expectBoolean } from '../../base/checks.js';
import type { MaybePromise } from '../../base/promises.js';
import { type Nothing, NOTHING } from '../../kit/steps.js';
import type { Line } from '../../text/assembler.js';
import type { Format } from '../format.js';
import {
  invalidChecks,
  type InvalidLine,
  invalidRecord,
  parsed,
  reasonOf,
  reject,
  type WithParse,
} from '../invalid.js';
import type { LinesOptions } from '../options.js';
import { parseWithBigInts } from '../parse-with-big-ints.js';
import { blameLine } from '../read-settings.js';
import { splitterOfLines } from './lines.js';

/** The options that only `jsonLines` takes. */
export interface JsonOptions {
  /**
   * Gets the error for each line that is not JSON or does not decode, which is then skipped. Without it, such a line
   * ends the stream with an error.
   */
  onInvalid?: ((error: InvalidLine) => unknown) | undefined;
  /** Integers beyond 2^53 come as `bigint`, rather than rounded. Default: `false`. */
  bigInts?: boolean | undefined;
}

export const jsonChecks = { ...invalidChecks, bigInts: expectBoolean };

export function jsonLinesFormat<T>(
  options: JsonOptions & Pick<LinesOptions, 'separator'> & Partial<WithParse<unknown, MaybePromise<T>>>,
): Format<Line, T> {
  const { onInvalid, bigInts, parse, separator } = options;
  const parseJson = (bigInts ? parseWithBigInts : JSON.parse) as (text: string) => T;

  function rejectLine(text: string, line: number, label: string, fault: string, details?: ErrorOptions) {
    return reject(invalidRecord(blameLine('jsonLines', label, line, fault), line, text, details), onInvalid);
  }

  function toValue(text: Line, line: number, label: string): MaybePromise<T | Nothing> {
    if (typeof text !== 'string') return rejectLine(text.text, line, label, text.fault);
    if (!text) return NOTHING;
    let value: T;
    try {
      value = parseJson(withoutPrefix(text));
    } catch (cause) {
      if (!withoutPrefix(text).trim()) return NOTHING;
      return rejectLine(text, line, label, `is not valid JSON: ${(cause as Error).message}${hintFor(text)}`, { cause });
    }
    return parse ? checked(value, text, line, label) : value;
  }

  const checked = (value: T, text: string, line: number, label: string): MaybePromise<T | Nothing> =>
    parsed(value, parse!, cause => rejectLine(text, line, label, `fails parse: ${reasonOf(cause)}`, { cause }));

  return { createSplitter: text => splitterOfLines(text, separator), toValue };
}

const RECORD_SEPARATOR = 0x1e;

/** RFC 7464 starts each record with a separator, and files that were joined can have a byte-order mark on any line. */
function withoutPrefix(text: string): string {
  const first = text.charCodeAt(0);
  return first === RECORD_SEPARATOR || first === 0xfeff ? text.slice(1) : text;
}

/** Advice for a line that looks like the start of pretty-printed JSON, such as "[" or "{". Otherwise it is empty. */
function hintFor(text: string): string {
  if (!/^\s*(\[\s*\{?|\{|\[.*,)\s*$/.test(withoutPrefix(text))) return '';
  const remedy =
    text.charCodeAt(0) === RECORD_SEPARATOR
      ? "Pass separator: '\\x1e'"
      : "Read an array's items with jsonItems, or the whole file with JSON.parse";
  return `. It looks like one JSON value over several lines, such as a pretty-printed array. ${remedy}`;
}
