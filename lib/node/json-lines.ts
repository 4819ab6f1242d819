import { expectBoolean, expectFunction, expectOptions } from '../base/checks.js';
import { after, type MaybePromise } from '../base/promises.js';
import type { Step } from '../engine/recipe.js';
import { type Nothing, NOTHING, withStep } from '../kit/steps.js';
import { Stream } from '../stream/stream.js';
import { parseWithBigInts } from './big-integers.js';
import { type LineInput, linesChecks, type LinesOptions, readLines } from './lines.js';

/** The error for a line that is not JSON. */
export interface InvalidLine extends SyntaxError {
  /** The number of the line, from 1. */
  line: number;
  /** The line itself. */
  text: string;
}

/** Options of `jsonLines`. */
export interface JsonLinesOptions extends LinesOptions {
  /** Gets the error for each line that is not JSON, which is then skipped. Without it, that error ends the stream. */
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
export function jsonLines<T = unknown>(input: LineInput, options: JsonLinesOptions = {}): Stream<T> {
  expectOptions('jsonLines', options, { ...linesChecks, onInvalid: expectFunction, bigInts: expectBoolean });
  const { onInvalid, signal } = options;
  const parse = (options.bigInts ? parseWithBigInts : JSON.parse) as (text: string) => T;
  const { recipe, blame } = readLines('jsonLines', input, options);

  const reject = (text: string, line: number, cause: unknown): MaybePromise<Nothing> => {
    if (!withoutPrefix(text).trim()) return NOTHING;
    const message = blame(line, `is not valid JSON: ${(cause as Error).message}${hintFor(text)}`);
    const error = Object.assign(new SyntaxError(message, { cause }), { line, text });
    if (!onInvalid) throw error;
    return after(onInvalid(error), (): Nothing => NOTHING);
  };
  const parseEach = (): Step<string, T> => {
    let line = 0;
    return text => {
      line++;
      try {
        return text ? parse(withoutPrefix(text)) : NOTHING;
      } catch (cause) {
        return reject(text, line, cause);
      }
    };
  };
  return new Stream({ ...withStep<string, T>(recipe, parseEach, 'jsonLines'), signal });
}

const RECORD_SEPARATOR = 0x1e;

/** RFC 7464 starts each record with a separator, and files that were joined can have a byte-order mark on any line. */
function withoutPrefix(text: string): string {
  const first = text.charCodeAt(0);
  return first === RECORD_SEPARATOR || first === 0xfeff ? text.slice(1) : text;
}

function hintFor(text: string): string {
  if (!/^\s*(\[\s*\{?|\{|\[.*,)\s*$/.test(withoutPrefix(text))) return '';
  const way =
    text.charCodeAt(0) === RECORD_SEPARATOR
      ? "Pass separator: '\\x1e'"
      : 'Read the file with JSON.parse, or convert it with jq -c';
  return `. It looks like one JSON value over several lines, such as a pretty-printed array. ${way}`;
}
