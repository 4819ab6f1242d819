import { Buffer, isAscii } from 'node:buffer';
import { byteCodec } from '../text/byte-codec.js';
import { markOf } from '../text/byte-order-marks.js';
import type { Codec } from '../text/codec.js';
import { standardName } from '../text/encodings.js';

/** The same memory as a `Buffer`. */
export const asBuffer = (bytes: Uint8Array): Buffer =>
  Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** A copy of the byte-order mark that `bytes` start with. It is empty if there is none. */
export const markIn = (bytes: Uint8Array): Buffer => Buffer.from(bytes.subarray(0, markOf(bytes)?.length ?? 0));

const ASCII: NonNullable<Codec<Uint8Array>['ascii']> = {
  test: isAscii,
  decode: (chunk, start, end) => asBuffer(chunk).toString('latin1', start, end),
};

/** A codec whose `encode` gives what Node's own functions take. */
export interface BufferCodec extends Codec<Uint8Array> {
  encode(text: string): Buffer;
}

/**
 * `byteCodec`, with Node's quicker ways to do the same. To decode text that may be in a legacy encoding, use
 * `loadCodec`.
 */
export function codecFor(label: string): BufferCodec {
  const codec = byteCodec(standardName(label));
  const isUtf8 = codec.name === 'utf-8';
  return {
    ...codec,
    join: parts => (parts.length === 1 ? parts[0] : Buffer.concat(parts)),
    copy: chunk => Buffer.from(chunk),
    find: (chunk, part, from) => asBuffer(chunk).indexOf(part, from),
    decode: chunk => (isUtf8 && isAscii(chunk) ? ASCII.decode(chunk, 0, chunk.length) : codec.decode(chunk)),
    encode: text => (isUtf8 ? Buffer.from(text) : asBuffer(codec.encode(text))),
    ascii: isUtf8 ? ASCII : undefined,
  };
}
