import { Buffer, isAscii } from 'node:buffer';
import { type Check, expectString, refuse } from '../base/checks.js';
import type { Codec } from '../text/codec.js';
import { multiByteMask } from './multi-byte.js';
import { nodeDecoder } from './node-decoder.js';

// Node's own spellings, which the Encoding Standard does not list.
const ALIASES: Record<string, string> = { utf16le: 'utf-16le', utf16be: 'utf-16be', ucs2: 'utf-16le' };

/** The standard name of the encoding with this label. Throws for an unknown one. */
const standardName = (label: string): string => new TextDecoder(ALIASES[label.toLowerCase()] ?? label).encoding;

export const expectEncoding: Check = (name, parameter, value) => {
  expectString(name, parameter, value);
  try {
    standardName(value as string);
  } catch {
    refuse(name, parameter, "a known encoding, such as 'utf-8', 'utf-16le' or 'windows-1252'", value, RangeError);
  }
};

/** The methods of a codec that are the same for every encoding. */
const BUFFER_METHODS: Pick<Codec<Buffer>, 'cut' | 'join' | 'copy' | 'find'> = {
  cut: (chunk, start, end) => chunk.subarray(start, end),
  join: parts => (parts.length === 1 ? parts[0] : Buffer.concat(parts)),
  copy: chunk => Buffer.from(chunk),
  find: (chunk, part, from) => chunk.indexOf(part, from),
};

const ASCII: Codec<Buffer>['ascii'] = {
  test: isAscii,
  decode: (chunk, start, end) => chunk.toString('latin1', start, end),
};

/** A codec with Node's own decoder. To decode text that may be in a legacy encoding, use `loadCodec`. */
export function codecFor(label: string): Codec<Buffer> {
  const name = standardName(label);
  const codec = {
    ...BUFFER_METHODS,
    ...nodeDecoder(name),
    name,
    encode: (text: string) => encode(name, text),
    ascii: name === 'utf-8' ? ASCII : undefined,
    createMask: () => multiByteMask(name),
  };
  if (name === 'utf-16le') return { ...codec, width: 2, unitAt: (chunk, at) => chunk.readUInt16LE(at) };
  if (name === 'utf-16be') return { ...codec, width: 2, unitAt: (chunk, at) => chunk.readUInt16BE(at) };
  // In every other encoding of the standard, the bytes of CR and LF are never part of another character.
  return { ...codec, width: 1, unitAt: (chunk, at) => chunk[at] };
}

function encode(encoding: string, text: string): Buffer {
  if (encoding === 'utf-16le') return Buffer.from(text, 'utf16le');
  if (encoding === 'utf-16be') return Buffer.from(text, 'utf16le').swap16();
  const bytes = Buffer.from(text);
  // Node cannot encode legacy encodings. A separator is the only text that is ever asked for in one.
  if (encoding !== 'utf-8' && !isAscii(bytes)) refuse(encoding, 'separator', 'ASCII', text, RangeError);
  return bytes;
}
