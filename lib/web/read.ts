import { unlisted } from '../kit/feeds.js';
import { generate } from '../kit/generate.js';
import { Inlet } from '../kit/inlet.js';
import type { Format } from '../records/format.js';
import { type BodyInput, labelOf, owning } from '../records/line-input.js';
import { type ReadOptions, settingsFor, settingsFrom } from '../records/read-settings.js';
import { splitChunks } from '../records/split-chunks.js';
import { valuesOf } from '../records/values.js';
import { Stream } from '../stream/stream.js';
import { bodyChunks } from './body-chunks.js';
import { unpacked } from './gunzip.js';
import { loadCodec } from './load-codec.js';

/** The reader of every format in this entry. `name` is the function that the user called, and has checked `options`. */
export function read<R, T>(name: string, input: BodyInput, options: ReadOptions, format: Format<R, T>): Stream<T> {
  const label = labelOf(input);
  const settings = settingsFor({ ...settingsFrom(name, options), follow: false, loadCodec }, label);
  const chunks = unpacked(bodyChunks(name, input), settings.attempted);
  const lists = generate(undefined, scope => splitChunks(new Inlet(scope, chunks, 1), settings, format), [chunks]);
  return new Stream({ ...valuesOf(owning(input, unlisted(lists)), format, name, label), signal: options.signal });
}
