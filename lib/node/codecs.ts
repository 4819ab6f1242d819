import { Buffer, isAscii } from 'node:buffer';
import { type Check, expectString, refuse } from '../base/checks.js';
import { startsWith } from './formats.js';
import { type Decoder, nodeDecoder } from './node-decoder.js';
import type { Chunk } from './read/chunks.js';
import { libraryDecoder, MISREAD_BY_NODE } from './read/library-decoder.js';

/** Finds line breaks in chunks of one encoding, and decodes runs of whole lines, which need no state between them. */
export interface Codec extends Decoder {
  readonly name: string;
  /** The size of a code unit. */
  readonly width: 1 | 2;
  unitAt(chunk: Chunk, offset: number): number;
  /** Whether each byte of the chunk is the character of that number, so that any part of it can be taken as it is. */
  isPlain?(chunk: Chunk): boolean;
  /** In an encoding that is not Unicode, only for ASCII. */
  encode(text: string): Chunk;
}

export const TEXT: Codec = {
  name: 'text',
  width: 1,
  unitAt: (chunk, offset) => (chunk as string).charCodeAt(offset),
  // Joining makes a copy, so that a line does not hold the whole of the source's string.
  decode: chunk => ` ${chunk}`.slice(1),
  decodeReplacing: chunk => chunk as string,
  encode: text => text,
};

const MARKED = { 'utf-8': [0xef, 0xbb, 0xbf], 'utf-16le': [0xff, 0xfe], 'utf-16be': [0xfe, 0xff] };

export const BYTE_ORDER_MARKS = Object.values(MARKED);

/** The encoding that a byte-order mark announces, and the length of that mark. */
export function markOf(bytes: Buffer): { encoding: string; length: number } | undefined {
  const found = Object.entries(MARKED).find(([, mark]) => startsWith(bytes, mark));
  return found && { encoding: found[0], length: found[1].length };
}

/** A copy of the byte-order mark that `bytes` start with. It is empty if there is none. */
export const markIn = (bytes: Buffer): Buffer => Buffer.from(bytes.subarray(0, markOf(bytes)?.length ?? 0));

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

/** A codec that decodes as Node does. To read text that may be in a legacy encoding, use `loadCodec`. */
export function codecFor(label: string): Codec {
  const name = standardName(label);
  const encode = (text: string): Buffer => {
    if (name === 'utf-16le') return Buffer.from(text, 'utf16le');
    if (name === 'utf-16be') return Buffer.from(text, 'utf16le').swap16();
    const bytes = Buffer.from(text);
    return name === 'utf-8' || isAscii(bytes) ? bytes : refuse(name, 'separator', 'ASCII', text, RangeError);
  };
  const codec = {
    ...nodeDecoder(name),
    name,
    encode,
    isPlain: (chunk: Chunk) => name === 'utf-8' && isAscii(chunk as Buffer),
  };
  if (name === 'utf-16le') return { ...codec, width: 2, unitAt: (chunk, at) => (chunk as Buffer).readUInt16LE(at) };
  if (name === 'utf-16be') return { ...codec, width: 2, unitAt: (chunk, at) => (chunk as Buffer).readUInt16BE(at) };
  // In every other encoding of the standard, the bytes of CR and LF are never part of another character.
  return { ...codec, width: 1, unitAt: (chunk, at) => (chunk as Buffer)[at] };
}

/** As `codecFor`, with a better decoder where Node's is wrong. */
export async function loadCodec(label: string): Promise<Codec> {
  const codec = codecFor(label);
  if (MISREAD_BY_NODE.includes(codec.name)) return { ...codec, ...(await libraryDecoder(codec.name)) };
  // The Encoding Standard reads GBK as GB18030, which contains it. Node's own GBK lacks a hundred characters.
  return codec.name === 'gbk' ? { ...codec, ...nodeDecoder('gb18030') } : codec;
}
