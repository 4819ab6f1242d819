// The header of a gzip member (RFC 1952).
import { startsWith } from './bytes.js';
import { GZIP } from './formats.js';

// The flags that say which optional fields a header has.
export const HEADER_CRC = 2;
export const EXTRA = 4;
export const FILE_NAME = 8;
export const COMMENT = 16;
export const HIGHEST_FLAGS = 31;

/** The only compression method that gzip defines. */
export const DEFLATE = 8;

const FIXED_LENGTH = 10;

/** The length of the header at the start of `bytes`, or `undefined` if there is no whole one. */
export function headerLength(bytes: Uint8Array): number | undefined {
  const flags = bytes[3];
  if (!startsWith(bytes, [...GZIP, DEFLATE]) || flags > HIGHEST_FLAGS) return undefined;
  let length = FIXED_LENGTH;
  if (flags & EXTRA) length += 2 + bytes[length] + 256 * bytes[length + 1];
  for (const field of [FILE_NAME, COMMENT]) {
    if (!(flags & field)) continue;
    const end = bytes.indexOf(0, length);
    if (end < 0) return undefined;
    length = end + 1;
  }
  if (flags & HEADER_CRC) length += 2;
  return length <= bytes.length ? length : undefined;
}
