import type { Recipe } from '../../engine/recipe.js';
import { generate, type Values } from '../../kit/generate.js';
import { Inlet } from '../../kit/inlet.js';
import type { Scope } from '../../kit/scope.js';
import type { Line } from '../../text/splitter.js';
import { encodingOf } from '../byte-order-marks.js';
import { codecFor } from '../codecs.js';
import { codeOf } from '../file-errors.js';
import { CutShort, Follower } from '../follow/follower.js';
import { withoutOldLines } from '../follow/old-lines.js';
import { asChunks, type Chunk } from './chunks.js';
import { unpacked } from './gunzip.js';
import type { ReadSettings } from './read-settings.js';
import { splitChunks } from './split-chunks.js';

/**
 * The lines of a followed path. After each rotation or truncation, the bytes are unpacked and decoded as a new text.
 */
export async function* splitFollowed(
  scope: Scope,
  path: string,
  fromEnd: boolean,
  settings: ReadSettings,
): Values<Line> {
  const { name, attempted, encoding, separator } = settings;
  const layout = { separator, codecOf: (start: Buffer) => codecFor(encodingOf(start, encoding)) };
  const follower = new Follower(scope, path, attempted, layout, fromEnd);
  const fileBytes = generate(undefined, () => follower.readCurrentFile());
  const textBytes = unpacked(asChunks(name, fileBytes), attempted) as Recipe<Buffer>;
  const newBytes = withoutOldLines(textBytes, follower.skipping, layout);
  while (!scope.stopped) {
    const chunks = new Inlet<Chunk>(scope, newBytes, 1);
    try {
      yield* splitChunks(chunks, settings, follower.skipping);
    } catch (error) {
      // The file ended in the middle of a line or of a gzip member. Its whole lines are out, so go on to the next.
      const endedEarly = error instanceof CutShort || codeOf(error) === 'Z_BUF_ERROR';
      if (!endedEarly) throw error;
      chunks.close();
    }
  }
}
