import { expectBoolean, expectFunction, oneOf } from '../../base/checks.js';
import type { BodyInput } from '../../records/line-input.js';
import { linesChecks as commonChecks, type LinesOptions as CommonOptions } from '../../records/options.js';
import type { LinesMissing } from '../positions/log-reader.js';
import { expectPosition } from '../positions/position.js';
import { expectProgress, type ReadProgress } from './progress.js';

/**
 * A path, a file URL, bytes, a `Blob`, a `Response`, or any source of bytes or of text. A string is a path; for text,
 * pass `[text]`.
 */
export type LineInput = string | URL | BodyInput;

/** Options of `lines`. */
export interface LinesOptions extends CommonOptions {
  /** Waits for the file and for more lines, through rotation and truncation, like `tail -F`. Default: `false`. */
  follow?: boolean | undefined;
  /** With `follow`, `'end'` skips the lines that are there already. Default: `'start'`. */
  from?: 'start' | 'end' | undefined;
  /** With `true`, each line comes as `{ value, position }`. The options then have the type `WithPositions`. */
  positions?: false | undefined;
  /** A position from an earlier run. Reading starts with the next line, even if the file has been rotated since. */
  after?: string | undefined;
  /** Gets the error if lines after that position cannot be found. Reading then goes on with the newer ones. */
  onGap?: ((error: LinesMissing) => unknown) | undefined;
  /** Gets a report a few times a second, and at the end. `true` draws a bar on standard error, if that is a terminal. */
  progress?: boolean | ((progress: ReadProgress) => unknown) | undefined;
}

/** The options of a reader, with `positions: true`. */
export type WithPositions<Options> = Omit<Options, 'positions'> & { positions: true };

export type AnyLinesOptions<Options = LinesOptions> = Omit<Options, 'positions'> & { positions?: boolean };

/** A line, or its value, with its position. */
export interface Positioned<T> {
  value: T;
  /** Names the file and this line in it, in 55 characters of ASCII. Store it, and pass it as `after` to go on. */
  position: string;
}

export const fileChecks = {
  follow: expectBoolean,
  from: oneOf('start', 'end'),
  positions: expectBoolean,
  after: expectPosition,
  onGap: expectFunction,
  progress: expectProgress,
};

export const linesChecks = { ...commonChecks, ...fileChecks };
