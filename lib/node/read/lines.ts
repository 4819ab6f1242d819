import { expectBoolean, expectFunction, expectOptions, oneOf, refuse } from '../../base/checks.js';
import type { Recipe } from '../../engine/recipe.js';
import { unlisted } from '../../kit/feeds.js';
import { generate, type Values } from '../../kit/generate.js';
import { Inlet } from '../../kit/inlet.js';
import type { Scope } from '../../kit/scope.js';
import { withStep } from '../../kit/steps.js';
import { asChunks, type Chunk } from '../../records/chunks.js';
import { type BodyInput, chunksOf, labelOf, owning } from '../../records/line-input.js';
import { linesChecks as commonChecks, type LinesOptions as CommonOptions } from '../../records/options.js';
import { type ReadSettings, settingsFor, settingsFrom } from '../../records/read-settings.js';
import { splitChunks } from '../../records/split-chunks.js';
import { Stream } from '../../stream/stream.js';
import type { Line } from '../../text/splitter.js';
import { pathOf } from '../path-of.js';
import type { LocatedLine } from '../positions/locator.js';
import { type LinesMissing, LogReader } from '../positions/log-reader.js';
import { expectPosition } from '../positions/position.js';
import { fileChunks, limitFileStream } from './file-chunks.js';
import { unpacked } from './gunzip.js';
import { loadCodec } from './load-codec.js';
import { splitFollowed } from './split-followed.js';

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
}

/** The options of `lines` or `jsonLines`, with `positions: true`. */
export type WithPositions<Options> = Omit<Options, 'positions'> & { positions: true };

export type AnyLinesOptions<Options = LinesOptions> = Omit<Options, 'positions'> & { positions?: boolean };

/** A line, or its value, with its position. */
export interface Positioned<T> {
  value: T;
  /** Names the file and this line in it, in 55 characters of ASCII. Store it, and pass it as `after` to go on. */
  position: string;
}

export const linesChecks = {
  ...commonChecks,
  follow: expectBoolean,
  from: oneOf('start', 'end'),
  positions: expectBoolean,
  after: expectPosition,
  onGap: expectFunction,
};

/**
 * The lines of a file or a stream, without their line breaks. Takes LF, CRLF and CR, byte-order marks, UTF-16 and
 * gzip. Bytes that do not decode are an error that names the line, unless `undecodable` is `'replace'`.
 *
 * @example
 * await Rx.toArray(Node.lines(['one\r', '\ntw', 'o'])); // => ['one', 'two']
 */
export function lines(path: string | URL, options: WithPositions<LinesOptions>): Stream<Positioned<string>>;
export function lines(input: LineInput, options?: LinesOptions): Stream<string>;
export function lines(input: LineInput, options: AnyLinesOptions = {}): Stream<string | Positioned<string>> {
  expectOptions('lines', options, linesChecks);
  const { positions, signal, undecodable = 'error' } = options;
  const { plain, located } = readLines('lines', input, options, undecodable);
  // Only `undecodable: 'report'` makes lines that are not strings, and only `jsonLines` passes that.
  if (plain) return new Stream({ ...(plain as Recipe<string>), name: 'lines', signal });
  const present = ({ text, position }: LocatedLine): string | Positioned<string> =>
    positions ? { value: text as string, position } : (text as string);
  return new Stream({ ...withStep(located, () => present, 'lines'), signal });
}

/** The lines of an input. They are `located` if the options have to do with positions, and otherwise `plain`. */
type Lines = { label: string } & (
  { plain: Recipe<Line>; located?: undefined } | { plain?: undefined; located: Recipe<LocatedLine> }
);

/** What `lines` and `jsonLines` share. `label` is what errors call the input. */
export function readLines(
  name: string,
  input: LineInput,
  options: AnyLinesOptions,
  undecodable: ReadSettings['undecodable'],
): Lines {
  const { follow = false, from, after, onGap } = options;
  const path = pathOf(name, 'input', input);
  const isLocated = options.positions || after !== undefined;
  if (follow && !path) refuse(name, 'input', 'a path, to follow it', input);
  if (isLocated && !path) refuse(name, 'input', 'a path, for positions in it', input);
  if (from === 'end' && !follow) refuse(name, 'follow', "true with from: 'end'", options.follow, RangeError);

  const label = path ?? labelOf(input);
  const settings = settingsFor({ ...settingsFrom(name, options), follow, undecodable, loadCodec }, label);
  if (isLocated) {
    const lists = generate(undefined, scope => new LogReader(scope, path!, { after, from, onGap }, settings).read());
    return { label, located: unlisted(lists) };
  }
  const lists = follow
    ? generate(undefined, scope => splitFollowed(scope, path!, from === 'end', settings))
    : readToEnd(input, path, settings);
  return { label, plain: owning(input, unlisted(lists)) };
}

function readToEnd(input: LineInput, path: string | undefined, settings: ReadSettings): Recipe<Line[]> {
  const { name, attempted } = settings;
  const source = path ? fileChunks(name, path) : chunksOf(name, input);
  const chunks = unpacked(asChunks(name, source), attempted);
  async function* split(scope: Scope): Values<Line[]> {
    limitFileStream(scope, input);
    yield* splitChunks(new Inlet<Chunk>(scope, chunks, 1), settings);
  }
  return generate(undefined, split, path ? undefined : [chunks]);
}
