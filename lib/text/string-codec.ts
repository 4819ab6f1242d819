import type { Codec } from './codec.js';

/** The codec for input that is text already. */
export const STRING_CODEC: Codec<string> = {
  name: 'text',
  width: 1,
  unitAt: (chunk, offset) => chunk.charCodeAt(offset),
  cut: (chunk, start, end) => chunk.slice(start, end),
  join: parts => (parts.length === 1 ? parts[0] : parts.join('')),
  copy: chunk => chunk,
  find: (chunk, part, from) => chunk.indexOf(part, from),
  encode: text => text,
  // A slice keeps the source's whole string in memory. Adding a character and removing it again forces a copy.
  decode: chunk => ` ${chunk}`.slice(1),
  decodeReplacing: chunk => chunk,
};
