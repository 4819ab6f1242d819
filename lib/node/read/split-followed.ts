import type { Buffer } from 'node:buffer';
import type { Recipe } from '../../engine/recipe.js';
import { generate, type Values } from '../../kit/generate.js';
import { Inlet } from '../../kit/inlet.js';
import type { Scope } from '../../kit/scope.js';
import { withStep } from '../../kit/steps.js';
import { asChunks, type Chunk } from '../../records/chunks.js';
import type { Format } from '../../records/format.js';
import type { ReadSettings } from '../../records/read-settings.js';
import { splitChunks } from '../../records/split-chunks.js';
import { codeOf } from '../file-errors.js';
import { CutShort, START } from '../follow/block-reader.js';
import { Follower } from '../follow/follower.js';
import { HoleFilter } from '../follow/holes.js';
import { skipOldLines, type Skipping, withoutOldLines } from '../follow/old-lines.js';
import { layoutFor } from '../follow/text-layout.js';
import { OpenFiles } from '../open-files.js';
import { counting, type Gauge } from './gauge.js';
import { unpacked } from './gunzip.js';

export interface Followed {
  readonly path: string;
  readonly from: 'start' | 'end' | undefined;
  readonly gauge: Gauge | undefined;
}

/**
 * The records of a followed path. After each rotation or truncation, the bytes are unpacked and decoded as a new text.
 */
export async function* splitFollowed<R>(
  scope: Scope,
  { path, from, gauge }: Followed,
  settings: ReadSettings,
  format: Format<R, unknown>,
): Values<R[]> {
  const { name, attempted, encoding, separator } = settings;
  const layout = layoutFor(encoding, separator);
  const files = new OpenFiles(scope, attempted);
  const follower = new Follower(files, path);
  const holes = new HoleFilter(layout);
  const skipping: Skipping = { isReplaying: false, afterCarriageReturn: false };
  let oldFile = from === 'end' ? files.list.at(0) : undefined;

  async function* readNextFile(): Values<Buffer> {
    await follower.waitUntil(() => files.list.length > 0);
    holes.restart();
    skipping.afterCarriageReturn = false;
    const place = oldFile ? yield* skipOldLines(files, oldFile, layout, skipping) : START;
    oldFile = undefined;
    const ending = yield* follower.readOldest(place);
    if (ending === 'left') files.drop(files.list[0]);
  }
  const blocks = counting(generate(undefined, readNextFile), gauge) as Recipe<Buffer>;
  const fileBytes = withStep<Buffer, Buffer>(blocks, () => bytes => holes.filter(bytes));
  const textBytes = unpacked(asChunks(name, fileBytes), attempted) as Recipe<Buffer>;
  const newBytes = withoutOldLines(textBytes, skipping, layout);
  while (!scope.stopped) {
    const chunks = new Inlet<Chunk>(scope, newBytes, 1);
    try {
      yield* splitChunks(chunks, settings, format, skipping);
    } catch (error) {
      // The file ended in the middle of a line or of a gzip member. Its whole lines are out, so go on to the next.
      const endedEarly = error instanceof CutShort || codeOf(error) === 'Z_BUF_ERROR';
      if (!endedEarly) throw error;
      chunks.close();
    }
  }
}
