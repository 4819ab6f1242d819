import { Buffer } from 'node:buffer';
import { createReadStream } from 'node:fs';
import { type FileHandle, open, stat } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { createGunzip } from 'node:zlib';
import { ignore } from '../../base/promises.js';
import type { ExistingText } from '../../records/printer.js';
import { markOf } from '../../text/byte-order-marks.js';
import { startsWith } from '../../text/bytes.js';
import { GZIP } from '../../text/formats.js';
import { codecFor } from '../codecs.js';
import { codeOf } from '../file-errors.js';

/** The two ends of the text in a file. */
export interface Sample {
  readonly start: Buffer;
  readonly end: Buffer;
  /** The length of the whole text, in bytes. */
  readonly length: number;
  /** Whether that text is packed with gzip. */
  readonly isGzip: boolean;
}

const SAMPLE_LENGTH = 64 * 1024;

/** A gzip file that ends within a member counts as truncated if it does not grow in 40 checks, 50 ms apart. */
const GROWTH_CHECKS = 40;
const CHECK_PERIOD = 50;

/** A plain file that grows while it is sampled is tried up to this many times, to catch it between two writes. */
const PLAIN_TRIES = 5;

/**
 * Reads both ends of a file's text. If another process is in the middle of a write, this tries again, so as not to take
 * that for damage or an unfinished line. Returns `undefined` if the file is empty, or if we may not read it.
 */
export async function sampleOf(path: string, signal: AbortSignal): Promise<Sample | undefined> {
  const file = await open(path, 'r').catch(ignore);
  if (!file) return undefined;
  const sample = await samplePlain(file).finally(() => file.close());
  if (!sample.start.length) return undefined;
  return startsWith(sample.start, GZIP) ? sampleGzip(path, signal) : sample;
}

/** Decodes a sample. A character that an edge cuts, or that is in a legacy encoding, becomes U+FFFD. */
export function textOf({ start, end, length }: Sample): Omit<ExistingText, 'label'> {
  const mark = markOf(start);
  const codec = codecFor(mark?.encoding ?? 'utf-8');
  const isWhole = start.length === length;
  const text = codec.decodeReplacing(start.subarray(mark?.length));
  return { start: text, end: isWhole ? text : codec.decodeReplacing(end), isWhole };
}

async function samplePlain(file: FileHandle): Promise<Sample> {
  for (let tries = 1; ; tries++) {
    const { size } = await file.stat();
    const length = Math.min(size, SAMPLE_LENGTH);
    const from = async (position: number): Promise<Buffer> =>
      (await file.read(Buffer.alloc(length), 0, length, position)).buffer;
    const sample = { start: await from(0), end: await from(size - length), length: size, isGzip: false };
    if (tries === PLAIN_TRIES || (await file.stat()).size === size) return sample;
  }
}

async function sampleGzip(path: string, signal: AbortSignal): Promise<Sample> {
  for (;;) {
    const { size } = await stat(path);
    try {
      return await unpackEnds(path, size, signal);
    } catch (error) {
      const endsWithinMember = codeOf(error) === 'Z_BUF_ERROR';
      if (!endsWithinMember || !(await changesSoon(path, size, signal))) throw error;
    }
  }
}

async function changesSoon(path: string, size: number, signal: AbortSignal): Promise<boolean> {
  for (let checks = 0; checks < GROWTH_CHECKS; checks++) {
    await sleep(CHECK_PERIOD, undefined, { signal });
    if ((await stat(path)).size !== size) return true;
  }
  return false;
}

/** Unpacks all `size` bytes. That also finds damage, after which appended lines could never be read. */
async function unpackEnds(path: string, size: number, signal: AbortSignal): Promise<Sample> {
  let start = Buffer.alloc(0);
  let end = Buffer.alloc(0);
  let length = 0;
  const input = createReadStream(path, { end: size - 1, signal });
  const unpacker = createGunzip({ chunkSize: SAMPLE_LENGTH });
  input.on('error', error => unpacker.destroy(error));
  try {
    for await (const bytes of input.pipe(unpacker)) {
      if (start.length < SAMPLE_LENGTH) start = Buffer.concat([start, bytes]);
      end = Buffer.concat([end, bytes]).subarray(-SAMPLE_LENGTH);
      length += bytes.length;
    }
  } finally {
    input.destroy();
  }
  if (unpacker.bytesWritten < size)
    throw new Error('other data follows the gzip data, and would hide what is appended');
  return { start, end, length, isGzip: true };
}
