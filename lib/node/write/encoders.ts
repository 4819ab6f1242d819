import { Buffer, isAscii } from 'node:buffer';
import { finished } from 'node:stream/promises';
import { promisify } from 'node:util';
import { constants, createGzip, gzip } from 'node:zlib';
import type { MaybePromise } from '../../base/promises.js';
import type { ExistingText } from '../../records/printer.js';
import { markOf } from '../../text/byte-order-marks.js';
import { looksLikeUtf16, unsupportedKind } from '../../text/formats.js';
import { codecFor } from '../codecs.js';
import { type Sample, sampleOf, textOf } from './samples.js';

/** Turns text into the bytes of one file's format. */
export interface Encoder {
  /** Whether the file's last line was unfinished, so that the next `encode` starts with a line break. */
  owesLineBreak?(): boolean;
  /** What the file holds, if anything. The caller takes over the debt of a line break, so as to choose its kind. */
  takeOverText?(): ExistingText | undefined;
  encode(text: string): MaybePromise<Buffer>;
  /** The bytes that complete the file. */
  end?(): MaybePromise<Buffer>;
  close?(): void;
}

const EMPTY = Buffer.alloc(0);
const packWhole = promisify(gzip);
const isGzipName = (path: string): boolean => /\.gz$/i.test(path);

/** The encoder for a file that is written from its start: UTF-8, in gzip if its name ends in `.gz`. */
export function freshEncoder(path: string): Encoder {
  if (!isGzipName(path)) return { encode: text => Buffer.from(text) };
  const output: Buffer[] = [];
  // Without a flush after each write, zlib would hold lines back until it had a whole block of them.
  const packer = createGzip({ flush: constants.Z_SYNC_FLUSH }).on('data', bytes => output.push(bytes));
  const take = (): Buffer => Buffer.concat(output.splice(0));
  return {
    encode: text => new Promise(resolve => packer.write(text, resolve)).then(take),
    end: () => finished(packer.end()).then(take),
    close() {
      packer.destroy();
    },
  };
}

/** An encoder for the format that the file already has. Rejects if appending would damage it, or if `signal` aborts. */
export async function appendingEncoder(path: string, size: number, signal: AbortSignal): Promise<Encoder> {
  const held = size ? await sampleOf(path, signal) : undefined;
  // If the file is empty, or we may not read it, its name decides the format.
  const sample = held ?? { start: EMPTY, end: EMPTY, length: 0, isGzip: isGzipName(path) };
  const { encode, owesLineBreak, forgetLineBreak } = textEncoder(sample);
  const takeOverText = (): ExistingText | undefined => {
    if (size && !held) throw new Error('it cannot be read, so its header is not known');
    forgetLineBreak();
    return sample.length ? { label: path, ...textOf(sample) } : undefined;
  };
  if (!sample.isGzip) return { encode, owesLineBreak, takeOverText };
  // Each write is a whole gzip member, so that the file is valid whenever the run stops.
  return {
    owesLineBreak,
    takeOverText,
    encode: text => packWhole(encode(text)),
    end: () => (size ? EMPTY : packWhole('')),
  };
}

interface TextEncoding {
  encode(text: string): Buffer;
  owesLineBreak(): boolean;
  forgetLineBreak(): void;
}

function textEncoder({ start, end, length }: Sample): TextEncoding {
  const mark = markOf(start);
  const isUnmarkedUtf16 = !mark && looksLikeUtf16(start);
  const kind = unsupportedKind(start) ?? (isUnmarkedUtf16 ? 'UTF-16 with no byte-order mark' : undefined);
  if (kind) throw new Error(`it is ${kind}, and appending would damage it`);
  const codec = codecFor(mark?.encoding ?? 'utf-8');
  if (length % codec.width)
    throw new Error('it ends in the middle of a UTF-16 character, so appended text would be garbled');
  const isEmpty = start.length === (mark?.length ?? 0);
  const endsLine = ['\n', '\r'].some(text => end.subarray(-codec.width).equals(codec.encode(text)));
  const isLegacy = !mark && looksLegacy(start, end);
  let prefix = isEmpty || endsLine ? '' : '\n';
  const encode = (text: string): Buffer => {
    const bytes = codec.encode(prefix + text);
    if (isLegacy && !isAscii(bytes)) throw new Error('its encoding is not UTF-8, so only ASCII can be appended to it');
    prefix = '';
    return bytes;
  };
  const forgetLineBreak = (): void => {
    prefix = '';
  };
  return { encode, owesLineBreak: () => prefix !== '', forgetLineBreak };
}

/** Whether the text seems to be in a legacy encoding: it has invalid UTF-8, and no valid UTF-8 other than ASCII. */
function looksLegacy(start: Buffer, end: Buffer): boolean {
  // A sample's edge can cut a character in two, which must not count as invalid. Stream mode ignores one at the end.
  const samples = [start, withoutCutStart(end)];
  const text = samples.map(bytes => new TextDecoder().decode(bytes, { stream: true })).join('');
  // The decoder puts U+FFFD in place of bad bytes, but a file can also hold that character itself.
  const holdsReplacement = samples.some(bytes => bytes.includes('\uFFFD'));
  return text.includes('\uFFFD') && !holdsReplacement && !/[\x80-\uFFFC\uFFFE\uFFFF]/.test(text);
}

/** Drops the sample's first line, which may be cut. If it has no line break, drops only a cut UTF-8 character. */
function withoutCutStart(bytes: Buffer): Buffer {
  const lineEnd = bytes.indexOf('\n');
  if (lineEnd >= 0) return bytes.subarray(lineEnd + 1);
  const [continuation] = /^[\x80-\xbf]*/.exec(bytes.toString('latin1', 0, 3))!;
  return bytes.subarray(continuation.length);
}
