// In these encodings the byte of an ASCII character can also be part of another character. In Shift_JIS, for
// example, the second byte of ポ is that of "|", so a plain search for a separator would cut the character in two.
import { asLatin1 } from './bytes.js';
import type { Mask } from './codec.js';

const CHINESE = /[\x81-\xfe][\x30-\x39\x40-\x7e\x80-\xfe]?/g;

/**
 * Each pattern matches one multi-byte character, or the start of one, in bytes that were decoded as Latin-1. A GB18030
 * character of four bytes matches as two halves. In ISO-2022-JP, a match is an escape sequence and the text it shifts.
 */
export const MULTI_BYTE: Readonly<Record<string, RegExp | undefined>> = {
  shift_jis: /[\x81-\x9f\xe0-\xfc][\x40-\x7e\x80-\xfc]?/g,
  big5: /[\x81-\xfe][\x40-\x7e\xa1-\xfe]?/g,
  'euc-kr': /[\x81-\xfe][\x41-\x5a\x61-\x7a\x81-\xfe]?/g,
  gbk: CHINESE,
  gb18030: CHINESE,
  // eslint-disable-next-line no-control-regex -- The escape character is what this looks for.
  'iso-2022-jp': /\x1b(?:\([BJ]|[\x21-\x7e]*)/g,
};

/** How many bytes of an unfinished match are carried to the next chunk. Three hold a whole escape sequence. */
const CARRIED_LENGTH = 3;

/**
 * Returns a mask that writes 0xFF over every multi-byte character, so that any ASCII byte it leaves is an ASCII
 * character. Returns `undefined` for an encoding that needs no mask.
 */
export function multiByteMask(encoding: string): Mask<Uint8Array> | undefined {
  const pattern = MULTI_BYTE[encoding];
  if (!pattern) return undefined;
  /** The start of a match that reached the end of the previous chunk. */
  let unfinished = '';
  const apply = (bytes: Uint8Array): Uint8Array => {
    const text = unfinished + asLatin1(bytes);
    const start = unfinished.length;
    const masked = new Uint8Array(text.length);
    masked.set(bytes, start);
    unfinished = '';
    for (const { 0: match, index } of text.matchAll(pattern)) {
      const end = index + match.length;
      for (let at = index; at < end; at++) masked[at] = 0xff;
      if (end === text.length) unfinished = match.slice(0, CARRIED_LENGTH);
    }
    return masked.subarray(start);
  };
  return { apply };
}
