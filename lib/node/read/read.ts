import { refuse } from '../../base/checks.js';
import { after } from '../../base/promises.js';
import type { Recipe, Step } from '../../engine/recipe.js';
import { unlisted } from '../../kit/feeds.js';
import { generate, type Values } from '../../kit/generate.js';
import { Inlet } from '../../kit/inlet.js';
import type { Scope } from '../../kit/scope.js';
import { type Nothing, NOTHING, withStep } from '../../kit/steps.js';
import { asChunks, type Chunk } from '../../records/chunks.js';
import type { Format } from '../../records/format.js';
import { chunksOf, labelOf, owning } from '../../records/line-input.js';
import { type ReadOptions, type ReadSettings, settingsFor, settingsFrom } from '../../records/read-settings.js';
import { splitChunks } from '../../records/split-chunks.js';
import { valuesOf } from '../../records/values.js';
import { Stream } from '../../stream/stream.js';
import { pathOf } from '../path-of.js';
import type { Located } from '../positions/locator.js';
import { LogReader } from '../positions/log-reader.js';
import { counting, type Gauge } from './gauge.js';
import { fileChunks, limitFileStream } from './file-chunks.js';
import { unpacked } from './gunzip.js';
import { loadCodec } from './load-codec.js';
import type { AnyLinesOptions, LineInput, Positioned } from './options.js';
import { withProgress } from './progress.js';
import { splitFollowed } from './split-followed.js';

/** The reader of every format in this entry. `name` is the function that the user called, and has checked `options`. */
export function read<R, T>(
  name: string,
  input: LineInput,
  options: AnyLinesOptions & ReadOptions,
  format: Format<R, T>,
): Stream<T | Positioned<T>> {
  const { follow = false, from, positions, progress, signal } = options;
  const path = pathOf(name, 'input', input);
  const isLocated = positions || options.after !== undefined;
  if (follow && !path) refuse(name, 'input', 'a path, to follow it', input);
  if (isLocated && !path) refuse(name, 'input', 'a path, for positions in it', input);
  if (from === 'end' && !follow) refuse(name, 'follow', "true with from: 'end'", options.follow, RangeError);

  const label = path ?? labelOf(input);
  const settings = settingsFor({ ...settingsFrom(name, options), follow, loadCodec }, label);
  const body = path ? undefined : chunksOf(name, input);

  function values(gauge?: Gauge): Recipe<T | Positioned<T>> {
    if (isLocated) {
      const log = { path: path!, after: options.after, from, onGap: options.onGap, gauge };
      const lists = generate(undefined, scope => new LogReader(scope, log, settings, format).read());
      return withStep(unlisted(lists), () => locatedValue(format, !!positions), name);
    }
    const lists = follow
      ? generate(undefined, scope => splitFollowed(scope, { path: path!, from, gauge }, settings, format))
      : readToEnd(input, body ? counting(body, gauge, input) : fileChunks(name, path!, gauge), settings, format);
    return valuesOf(owning(input, unlisted(lists)), format, name, label);
  }
  return new Stream({ ...(progress ? owning(input, withProgress(name, progress, values, body)) : values()), signal });
}

function readToEnd<R>(
  input: LineInput,
  source: Recipe,
  settings: ReadSettings,
  format: Format<R, unknown>,
): Recipe<R[]> {
  const chunks = unpacked(asChunks(settings.name, source), settings.attempted);
  async function* split(scope: Scope): Values<R[]> {
    limitFileStream(scope, input);
    yield* splitChunks(new Inlet<Chunk>(scope, chunks, 1), settings, format);
  }
  return generate(undefined, split, pathOf(settings.name, 'input', input) ? undefined : [chunks]);
}

function locatedValue<R, T>({ toValue }: Format<R, T>, positions: boolean): Step<Located<R>, T | Positioned<T>> {
  return ({ record, position, line, path }) => {
    const value = toValue ? toValue(record, line, path) : (record as unknown as T);
    if (!positions) return value;
    return after(value, (value): Positioned<T> | Nothing => (value === NOTHING ? NOTHING : { value, position }));
  };
}
