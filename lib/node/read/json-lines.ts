import { expectBoolean, expectFunction, expectOptions } from '../../base/checks.js';
import { after, type MaybePromise } from '../../base/promises.js';
import type { Step } from '../../engine/recipe.js';
import { type Nothing, NOTHING, withStep } from '../../kit/steps.js';
import { Stream } from '../../stream/stream.js';
import type { Line } from '../../text/splitter.js';
import type { LocatedLine } from '../positions/locator.js';
import type { LineInput } from './line-input.js';
import {
  type AnyLinesOptions,
  linesChecks,
  type LinesOptions,
  type Positioned,
  readLines,
  type WithPositions,
} from './lines.js';
import { parseWithBigInts } from './parse-with-big-ints.js';
import { blameLine } from './read-settings.js';

/** The error for a line that is not JSON, or that does not decode. */
export interface InvalidLine extends SyntaxError {
  /** The number of the line, from 1. */
  line: number;
  /** The line itself, with U+FFFD in place of bytes that do not decode. */
  text: string;
}

/** Options of `jsonLines`. */
export interface JsonLinesOptions extends LinesOptions {
  /**
   * Gets the error for each line that is not JSON or does not decode, which is then skipped. Without it, such a line
   * ends the stream with an error.
   */
  onInvalid?: (error: InvalidLine) => unknown;
  /** Integers beyond 2^53 come as `bigint`, rather than rounded. Default: `false`. */
  bigInts?: boolean;
}

/**
 * The values of a JSON Lines file or stream, read as `lines` does. Blank lines are skipped. `T` is not checked.
 *
 * @example
 * await Rx.toArray(Node.jsonLines(['{"id":1}\n\n{"id":2}\n'])); // => [{ id: 1 }, { id: 2 }]
 */
export function jsonLines<T = unknown>(
  path: string | URL,
  options: WithPositions<JsonLinesOptions>,
): Stream<Positioned<T>>;
export function jsonLines<T = unknown>(input: LineInput, options?: JsonLinesOptions): Stream<T>;
export function jsonLines<T>(
  input: LineInput,
  options: AnyLinesOptions<JsonLinesOptions> = {},
): Stream<T | Positioned<T>> {
  const name = 'jsonLines';
  expectOptions(name, options, { ...linesChecks, onInvalid: expectFunction, bigInts: expectBoolean });
  const { onInvalid, positions, signal, undecodable = 'error' } = options;
  const parseJson = (options.bigInts ? parseWithBigInts : JSON.parse) as (text: string) => T;
  const reportsUndecodable = onInvalid && undecodable === 'error';
  const { label, plain, located } = readLines(name, input, options, reportsUndecodable ? 'report' : undecodable);

  function reject(text: string, line: number, message: string, details?: ErrorOptions): MaybePromise<Nothing> {
    const error = Object.assign(new SyntaxError(message, details), { line, text });
    if (!onInvalid) throw error;
    return after(onInvalid(error), (): Nothing => NOTHING);
  }
  function parse(text: Line, line: number, label: string): T | MaybePromise<Nothing> {
    if (typeof text !== 'string') return reject(text.text, line, blameLine(name, label, line, text.fault));
    try {
      return text ? parseJson(withoutPrefix(text)) : NOTHING;
    } catch (cause) {
      if (!withoutPrefix(text).trim()) return NOTHING;
      const fault = `is not valid JSON: ${(cause as Error).message}${hintFor(text)}`;
      return reject(text, line, blameLine(name, label, line, fault), { cause });
    }
  }
  const parsePlain = (): Step<Line, T> => {
    let line = 0;
    return text => parse(text, ++line, label);
  };
  const parseLocated: Step<LocatedLine, T | Positioned<T>> = ({ text, position, line, path }) => {
    const value = parse(text, line, path);
    return !positions || value === NOTHING || value instanceof Promise ? value : { value: value as T, position };
  };
  const recipe = plain ? withStep(plain, parsePlain, name) : withStep(located, () => parseLocated, name);
  return new Stream({ ...recipe, signal });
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
