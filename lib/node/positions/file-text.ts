// Reads parts of a file's text, in order to recognise the file. The text of a gzip file is its unpacked bytes.
import { Buffer } from 'node:buffer';
import type { Recipe } from '../../engine/recipe.js';
import { generate, type Values } from '../../kit/generate.js';
import { Inlet } from '../../kit/inlet.js';
import { startsWith } from '../../text/bytes.js';
import { GZIP, unsupportedKind } from '../../text/formats.js';
import { BLOCK_LENGTH, OVERLAP } from '../follow/block-reader.js';
import { type OpenFile, type OpenFiles, sizeOf } from '../open-files.js';
import { isGzipFault, unpacked } from '../read/gunzip.js';
import { HEAD_LENGTH } from './position.js';

export const isGzip = async (files: OpenFiles, file: OpenFile): Promise<boolean> =>
  startsWith(await files.read(file, 0, GZIP.length), GZIP);

/**
 * Calls `receive` with each part of the text in the first `size` bytes of a gzip file, until it returns false. Damage
 * counts as the end of the text.
 */
export async function scanGzip(
  files: OpenFiles,
  file: OpenFile,
  receive: (bytes: Buffer, offset: number) => boolean,
  size = Infinity,
): Promise<void> {
  async function* readPacked(): Values<Buffer> {
    for (let offset = 0; ;) {
      const block = await files.read(file, offset, Math.min(BLOCK_LENGTH, size - offset));
      if (!block.length) return;
      offset += block.length;
      yield block;
    }
  }
  const text = new Inlet(files.scope, unpacked(generate(undefined, readPacked), files.attempted) as Recipe<Buffer>, 1);
  try {
    let offset = 0;
    for await (const bytes of text) {
      if (!receive(bytes, offset)) break;
      offset += bytes.length;
    }
  } catch (error) {
    if (!isGzipFault(error)) throw error;
  }
  text.close();
}

/** The text from the offset `from` to `to`, or to its end if that comes first. */
export async function textBetween(files: OpenFiles, file: OpenFile, from: number, to: number): Promise<Buffer> {
  const size = await sizeIfPlain(files, file);
  if (size !== undefined) {
    const length = Math.min(to, size) - from;
    return length > 0 ? files.read(file, from, length) : Buffer.alloc(0);
  }
  const parts: Buffer[] = [];
  await scanGzip(files, file, (bytes, offset) => {
    if (offset + bytes.length > from) parts.push(bytes.subarray(Math.max(from - offset, 0), to - offset));
    return offset + bytes.length < to;
  });
  return Buffer.concat(parts);
}

export async function lengthOfText(files: OpenFiles, file: OpenFile): Promise<number> {
  const size = await sizeIfPlain(files, file);
  if (size !== undefined) return size;
  let length = 0;
  await scanGzip(files, file, bytes => {
    length += bytes.length;
    return true;
  });
  return length;
}

/**
 * The size of a file, or `undefined` if it is gzip. The size is taken first, because an archive that has just been
 * created is empty, and so looks plain. Bytes that it gets after that must not pass for text.
 */
async function sizeIfPlain(files: OpenFiles, file: OpenFile): Promise<number | undefined> {
  // A follower drops a file that is empty and deleted, even while it is being looked at.
  const size = files.list.includes(file) ? sizeOf(file) : 0;
  return (await isGzip(files, file)) ? undefined : size;
}

/** Whether the first bytes of the text of `part`, however few it has, are also the first of `whole`. */
export async function startsLike(files: OpenFiles, part: OpenFile, whole: OpenFile): Promise<boolean> {
  const head = await textBetween(files, part, 0, HEAD_LENGTH);
  return head.equals(await textBetween(files, whole, 0, head.length));
}

/** The length of the text of `part` if `whole` starts with it, going by its first and last bytes. Otherwise -1. */
export async function lengthWithin(files: OpenFiles, part: OpenFile, whole: OpenFile): Promise<number> {
  if (!(await startsLike(files, part, whole))) return -1;
  const length = await lengthOfText(files, part);
  const endIn = (file: OpenFile): Promise<Buffer> => textBetween(files, file, Math.max(length - OVERLAP, 0), length);
  return (await endIn(part)).equals(await endIn(whole)) ? length : -1;
}

/** Whether the file is in a format that cannot be read, such as xz. */
export const isForeign = async (files: OpenFiles, file: OpenFile): Promise<boolean> =>
  !!unsupportedKind(await files.read(file, 0, 16));
