import type { Buffer } from 'node:buffer';
import type { Recipe } from '../../engine/recipe.js';
import type { Values } from '../../kit/generate.js';
import { Inlet } from '../../kit/inlet.js';
import { NOTHING, withStep } from '../../kit/steps.js';
import type { Chunk } from '../../records/chunks.js';
import type { Format } from '../../records/format.js';
import type { ReadSettings } from '../../records/read-settings.js';
import { type Beginning, readBeginning, splitterFor, splitText } from '../../records/split-chunks.js';
import { encodingOf } from '../../text/byte-order-marks.js';
import { markIn } from '../codecs.js';
import type { HoleFilter } from '../follow/holes.js';
import type { OpenFile, OpenFiles } from '../open-files.js';
import { unpacked } from '../read/gunzip.js';
import { textBetween } from './file-text.js';
import type { Located, Locator } from './locator.js';
import { HEAD_LENGTH } from './position.js';
import type { Start } from './start.js';

/** One file, and what to read it with. */
export interface Reading {
  readonly file: OpenFile;
  /** The file's bytes, from the place of `start` on if it has one. */
  readonly bytes: Recipe<Buffer>;
  readonly start: Start | undefined;
  readonly locator: Locator;
  /** Only a follower skips holes. */
  readonly holes: HoleFilter | undefined;
}

/** The records of one file, with their positions. */
export async function* splitLocated<R>(
  files: OpenFiles,
  reading: Reading,
  settings: ReadSettings,
  format: Format<R, unknown>,
): Values<Located<R>[]> {
  const { file, start, locator } = reading;
  const { lastLineOf } = format;
  const isPastHead = !!lastLineOf && !!start && start.offset > start.mark.length;
  const head = isPastHead ? await readHead(files, file, beginningAt(start, settings), settings, format) : undefined;
  const chunks = new Inlet<Chunk>(files.scope, textOf(reading, settings), 1);
  try {
    const beginning = start ? beginningAt(start, settings) : await readBeginning(chunks, settings);
    if (!beginning) return;
    if (!start) locator.onMark(markIn(beginning.first as Uint8Array));
    const { linesBefore, afterCarriageReturn } = start ?? {};
    const origin = { linesBefore, afterCarriageReturn, observer: locator, head };
    const splitter = splitterFor(format, beginning, settings, origin);
    yield* splitText(chunks, beginning, splitter, lists => [
      locator.locate([...lists], lastLineOf, !!lastLineOf && splitter.head === undefined),
    ]);
  } finally {
    chunks.close();
  }
}

/** In the middle of a file, the first bytes say nothing about its format. */
function beginningAt({ mark }: Start, { encoding, loadCodec }: ReadSettings): Beginning {
  return { codec: loadCodec(encodingOf(mark, encoding)), first: mark, rejectsZeros: false };
}

/** What the format makes of the top of the file. It is read in growing parts, since gzip is unpacked anew for each. */
async function readHead<R>(
  files: OpenFiles,
  file: OpenFile,
  beginning: Beginning,
  settings: ReadSettings,
  format: Format<R, unknown>,
): Promise<unknown> {
  const splitter = splitterFor(format, beginning, settings, {});
  let offset = markIn(await textBetween(files, file, 0, 4)).length;
  for (let length = HEAD_LENGTH; splitter.head === undefined && !splitter.fault; length *= 2) {
    const bytes = await textBetween(files, file, offset, offset + length);
    Array.from(splitter.push(bytes));
    offset += bytes.length;
    if (bytes.length < length) {
      splitter.end();
      break;
    }
  }
  if (splitter.head === undefined && splitter.fault) throw splitter.fault;
  return splitter.head;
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
