import { expectBoolean, expectFunction } from '../base/checks.js';
import { after, type MaybePromise } from '../base/promises.js';
import type { Recipe } from '../engine/recipe.js';
import { type Nothing, NOTHING, withStep } from '../kit/steps.js';
import type { Line } from '../text/splitter.js';
import type { LinesOptions } from './options.js';
import { parseWithBigInts } from './parse-with-big-ints.js';
import { blameLine, type ReadSettings } from './read-settings.js';

/** The error for a line that is not JSON, or that does not decode. */
export interface InvalidLine extends SyntaxError {
  /** The number of the line, from 1. */
  line: number;
  /** The line itself, with U+FFFD in place of bytes that do not decode. */
  text: string;
}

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

export const jsonChecks = { onInvalid: expectFunction, bigInts: expectBoolean };

/** Gives the value of line number `line` of the input called `label`, or `NOTHING` if the line is skipped. */
type ParseLine<T> = (text: Line, line: number, label: string) => T | MaybePromise<Nothing>;

/** With `onInvalid`, a line that does not decode must reach the parser, rather than end the stream. */
export const undecodableFor = ({
  onInvalid,
  undecodable = 'error',
}: JsonOptions & LinesOptions): ReadSettings['undecodable'] =>
  onInvalid && undecodable === 'error' ? 'report' : undecodable;

export function lineParser<T>({ onInvalid, bigInts }: JsonOptions): ParseLine<T> {
  const parseJson = (bigInts ? parseWithBigInts : JSON.parse) as (text: string) => T;

  function reject(text: string, line: number, message: string, details?: ErrorOptions): MaybePromise<Nothing> {
    const error = Object.assign(new SyntaxError(message, details), { line, text });
    if (!onInvalid) throw error;
    return after(onInvalid(error), (): Nothing => NOTHING);
  }
  return (text, line, label) => {
    if (typeof text !== 'string') return reject(text.text, line, blameLine('jsonLines', label, line, text.fault));
    try {
      return text ? parseJson(withoutPrefix(text)) : NOTHING;
    } catch (cause) {
      if (!withoutPrefix(text).trim()) return NOTHING;
      const fault = `is not valid JSON: ${(cause as Error).message}${hintFor(text)}`;
      return reject(text, line, blameLine('jsonLines', label, line, fault), { cause });
    }
  };
}

/** The values of `lines`, which are counted from the first. */
export function parseEach<T>(lines: Recipe<Line>, label: string, options: JsonOptions): Recipe<T> {
  const parse = lineParser<T>(options);
  const start = (): ((text: Line) => T | MaybePromise<Nothing>) => {
    let line = 0;
    return text => parse(text, ++line, label);
  };
  return { ...withStep(lines, start, 'jsonLines'), onDispose: lines.onDispose };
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
      : 'Read the file with JSON.parse, or convert it with jq -c';
  return `. It looks like one JSON value over several lines, such as a pretty-printed array. ${remedy}`;
}
