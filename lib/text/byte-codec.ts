import { refuse } from '../base/checks.js';
import { findBytes, joinBytes } from './bytes.js';
import type { Codec } from './codec.js';
import { multiByteMask } from './multi-byte.js';
import { standardDecoder } from './standard-decoder.js';

type Units = Pick<Codec<Uint8Array>, 'width' | 'unitAt'>;

const UTF_16: Record<string, Units | undefined> = {
  'utf-16le': { width: 2, unitAt: (chunk, at) => chunk[at] | (chunk[at + 1] << 8) },
  'utf-16be': { width: 2, unitAt: (chunk, at) => (chunk[at] << 8) | chunk[at + 1] },
};

/** In every other encoding of the standard, the bytes of CR and LF are never part of another character. */
const SINGLE_BYTES: Units = { width: 1, unitAt: (chunk, at) => chunk[at] };

/** The codec for bytes in the encoding with this standard name, made of what every runtime has. */
export function byteCodec(name: string): Codec<Uint8Array> {
  const { width, unitAt } = UTF_16[name] ?? SINGLE_BYTES;
  const { decode, decodeReplacing } = standardDecoder(name);
  return {
    name,
    width,
    unitAt,
    decode,
    decodeReplacing,
    cut: (chunk, start, end) => chunk.subarray(start, end),
    join: parts => (parts.length === 1 ? parts[0] : joinBytes(parts)),
    copy: chunk => new Uint8Array(chunk),
    find: findBytes,
    encode: text => encode(name, text),
    createMask: () => multiByteMask(name),
  };
}

function encode(encoding: string, text: string): Uint8Array {
  if (encoding in UTF_16) {
    const units = new DataView(new ArrayBuffer(text.length * 2));
    for (let index = 0; index < text.length; index++)
      units.setUint16(index * 2, text.charCodeAt(index), encoding === 'utf-16le');
    return new Uint8Array(units.buffer);
  }
  const bytes = new TextEncoder().encode(text);
  // No runtime can encode legacy encodings. A separator is the only text that is ever asked for in one.
  if (encoding !== 'utf-8' && bytes.length > text.length) refuse(encoding, 'separator', 'ASCII', text, RangeError);
  return bytes;
}
