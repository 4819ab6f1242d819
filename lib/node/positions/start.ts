import { Buffer } from 'node:buffer';
import { markIn } from '../codecs.js';
import { OVERLAP, type Place, placeAfter, START } from '../follow/block-reader.js';
import { afterOldLines, isCarriageReturnBefore, pastLastLine } from '../follow/old-lines.js';
import type { TextLayout } from '../follow/text-layout.js';
import type { OpenFile, OpenFiles } from '../open-files.js';
import { isGzip, scanGzip, textBetween } from './file-text.js';
import { hashOf } from './hash.js';
import { HEAD_LENGTH, markBytes, type Position } from './position.js';

/** The start of a line from which a file is read, and what the bytes before it would have told. */
export interface Start {
  /** The offset in the text. */
  readonly offset: number;
  /** Where to seek to. It is `undefined` for gzip, which can be unpacked only from its start. */
  readonly place: Place | undefined;
  readonly mark: Buffer;
  /** The text before `offset`, up to `HEAD_LENGTH`. */
  readonly head: Buffer;
  readonly linesBefore: number;
  readonly afterCarriageReturn: boolean;
  /**
   * The number of the line that was emitted last, and the length that it had. It is skipped unless it has grown since,
   * as a line does that had no line break yet.
   */
  readonly repeated?: { readonly line: number; readonly length: number };
}

const headBefore = (files: OpenFiles, file: OpenFile, offset: number): Promise<Buffer> =>
  textBetween(files, file, 0, Math.min(offset, HEAD_LENGTH));

/** Whether the file starts as the file of `position` did. */
export const hasHeadOf = async (files: OpenFiles, file: OpenFile, position: Position): Promise<boolean> =>
  hashOf(await headBefore(files, file, position.start)) === position.headHash;

/** The start of the line of `position`, or `undefined` if that line is not in this file. */
export async function startAt(
  files: OpenFiles,
  file: OpenFile,
  position: Position,
  layout: TextLayout,
): Promise<Start | undefined> {
  const { start, length } = position;
  const mark = markBytes(position.mark);
  const head = await headBefore(files, file, start);
  if (hashOf(head) !== position.headHash) return undefined;
  const knownFrom = Math.max(start - OVERLAP, 0);
  const breaks = (layout.separator ? [layout.separator] : ['\n', '\r']).map(layout.codecOf(mark).encode);
  const known = await textBetween(files, file, knownFrom, start + length + breaks[0].length);
  const end = start + length - knownFrom;
  if (known.length < end || hashOf(known, start - knownFrom, end) !== position.lineHash) return undefined;
  if (!position.isUnfinished && !breaks.some(bytes => bytes.equals(known.subarray(end)))) return undefined;
  const isPacked = await isGzip(files, file);
  const repeated = { line: position.line, length };
  const at = async (offset: number, linesBefore: number): Promise<Start> => ({
    offset,
    place: isPacked ? undefined : offset < knownFrom ? { ...START, offset } : { offset, known, knownFrom },
    mark,
    head: offset === start ? head : await headBefore(files, file, offset),
    linesBefore,
    afterCarriageReturn: false,
    repeated,
  });
  if (!layout.recordsSpanLines) return at(start, position.line - 1);
  // The line may be only the end of its record. What follows it up to the line break is an empty line, and no record.
  if (!position.isUnfinished) return at(start + length, position.line - 1);
  // If it has grown, its whole record comes again, and only reading from the top shows where that begins.
  return at(markIn(await textBetween(files, file, 0, 4)).length, 0);
}

/** For `from: 'end'`: the start after the whole lines that the file had when it was opened, if there were any. */
export async function startAfterOldLines(
  files: OpenFiles,
  file: OpenFile,
  layout: TextLayout,
): Promise<Start | undefined> {
  const mark = markIn(await textBetween(files, file, 0, 4));
  const codec = layout.codecOf(mark);
  const isPacked = await isGzip(files, file);
  const place = await (isPacked ? afterOldPackedLines : afterOldLines)(files, file, codec, layout.separator);
  if (place === START) return undefined;
  return {
    offset: place.offset,
    place: isPacked ? undefined : place,
    mark,
    head: await headBefore(files, file, place.offset),
    linesBefore: 0,
    afterCarriageReturn: isCarriageReturnBefore(place.known, place.known.length, codec),
  };
}

/** As `afterOldLines`, for gzip. The place is one in the unpacked text. */
const afterOldPackedLines: typeof afterOldLines = async (files, file, codec, separator) => {
  let place = START;
  let unfinished = Buffer.alloc(0);
  const receive = (bytes: Buffer): boolean => {
    const text = Buffer.concat([unfinished, bytes]);
    const end = pastLastLine(text, codec, separator);
    if (end) place = placeAfter(text.subarray(0, end), place.offset);
    unfinished = text.subarray(end);
    return true;
  };
  await scanGzip(files, file, receive, file.stats.size);
  return place;
};
