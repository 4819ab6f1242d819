import type { Buffer } from 'node:buffer';
import type { Recipe } from '../../engine/recipe.js';
import type { Values } from '../../kit/generate.js';
import { Inlet } from '../../kit/inlet.js';
import type { Scope } from '../../kit/scope.js';
import { NOTHING, withStep } from '../../kit/steps.js';
import type { Chunk } from '../../records/chunks.js';
import type { ReadSettings } from '../../records/read-settings.js';
import { type Beginning, readBeginning, splitText } from '../../records/split-chunks.js';
import { encodingOf } from '../../text/byte-order-marks.js';
import { markIn } from '../codecs.js';
import type { HoleFilter } from '../follow/holes.js';
import { unpacked } from '../read/gunzip.js';
import type { LocatedLine, Locator } from './locator.js';
import type { Start } from './start.js';

/** One file, and what to read it with. */
export interface Reading {
  /** The file's bytes, from the place of `start` on if it has one. */
  readonly bytes: Recipe<Buffer>;
  readonly start: Start | undefined;
  readonly locator: Locator;
  /** Only a follower skips holes. */
  readonly holes: HoleFilter | undefined;
}

/** The lines of one file, with their positions. */
export async function* splitLocated(scope: Scope, reading: Reading, settings: ReadSettings): Values<LocatedLine[]> {
  const { start, locator } = reading;
  const chunks = new Inlet<Chunk>(scope, textOf(reading, settings), 1);
  try {
    const beginning = start ? await beginningAt(start, settings) : await readBeginning(chunks, settings);
    if (!beginning) return;
    if (!start) locator.onMark(markIn(beginning.first as Uint8Array));
    const origin = {
      linesBefore: start?.linesBefore,
      afterCarriageReturn: start?.afterCarriageReturn,
      observer: locator,
    };
    yield* splitText(chunks, beginning, settings, origin, lines => locator.locate([...lines]));
  } finally {
    chunks.close();
  }
}

/** In the middle of a file, the first bytes say nothing about its format. */
async function beginningAt({ mark }: Start, { encoding, loadCodec }: ReadSettings): Promise<Beginning> {
  return { codec: await loadCodec(encodingOf(mark, encoding)), first: mark, rejectsZeros: false };
}

/** The bytes to split: unpacked, from the offset of `start` on, and without holes. */
function textOf({ bytes, start, locator, holes }: Reading, { attempted }: ReadSettings): Recipe<Buffer> {
  const text = start?.place ? bytes : (unpacked(bytes, attempted) as Recipe<Buffer>);
  return withStep<Buffer, Buffer>(text, () => {
    let toSkip = start && !start.place ? start.offset : 0;
    holes?.restart(hole => locator.onHole(hole));
    if (start) holes?.passStart(start.mark);
    return chunk => {
      const wanted = chunk.subarray(toSkip);
      toSkip -= chunk.length - wanted.length;
      locator.onBytes(wanted);
      const kept = holes && wanted.length ? holes.filter(wanted) : wanted;
      return kept.length ? kept : NOTHING;
    };
  });
}
