import { expectFunction, expectOptions } from '../core/checks.js';
import { NONE, type None } from '../core/marks.js';
import { after, type MaybePromise } from '../core/promises.js';
import { withStep } from '../core/steps.js';
import { Stream } from '../core/stream.js';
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
}

/**
 * The values of a JSON Lines file or stream, read as `lines` does. Blank lines are skipped. `T` is not checked.
 *
 * @example
 * await Rx.toArray(Node.jsonLines(['{"id":1}\n\n{"id":2}\n'])); // => [{ id: 1 }, { id: 2 }]
 */
export function jsonLines<T = unknown>(input: LineInput, options: JsonLinesOptions = {}): Stream<T> {
  expectOptions('jsonLines', options, { ...linesChecks, onInvalid: expectFunction });
  const { onInvalid } = options;
  const { recipe, blame } = readLines('jsonLines', input, options);

  const reject = (text: string, line: number, cause: unknown): MaybePromise<None> => {
    if (!text.trim()) return NONE;
    const message = blame(line, `is not valid JSON: ${(cause as Error).message}`);
    const error = Object.assign(new SyntaxError(message, { cause }), { line, text });
    if (!onInvalid) throw error;
    return after(onInvalid(error), (): None => NONE);
  };
  const parsed = withStep<string, T>(recipe, () => {
    let line = 0;
    return text => {
      line++;
      try {
        return text ? JSON.parse(text) : NONE;
      } catch (cause) {
        return reject(text, line, cause);
      }
    };
  });
  return new Stream({ ...parsed, signal: options.signal });
}
