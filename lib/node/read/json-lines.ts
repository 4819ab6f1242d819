import { expectOptions } from '../../base/checks.js';
import type { Step } from '../../engine/recipe.js';
import { NOTHING, withStep } from '../../kit/steps.js';
import { jsonChecks, type JsonOptions, lineParser, parseEach, undecodableFor } from '../../records/parse-json.js';
import { Stream } from '../../stream/stream.js';
import type { LocatedLine } from '../positions/locator.js';
import {
  type AnyLinesOptions,
  type LineInput,
  linesChecks,
  type LinesOptions,
  type Positioned,
  readLines,
  type WithPositions,
} from './lines.js';

/** Options of `jsonLines`. */
export interface JsonLinesOptions extends LinesOptions, JsonOptions {}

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
  expectOptions(name, options, { ...linesChecks, ...jsonChecks });
  const { positions, signal } = options;
  const { label, plain, located } = readLines(name, input, options, undecodableFor(options));
  if (plain) return new Stream({ ...parseEach<T>(plain, label, options), signal });

  const parse = lineParser<T>(options);
  const parseLocated: Step<LocatedLine, T | Positioned<T>> = ({ text, position, line, path }) => {
    const value = parse(text, line, path);
    return !positions || value === NOTHING || value instanceof Promise ? value : { value: value as T, position };
  };
  return new Stream({ ...withStep(located, () => parseLocated, name), signal });
}
