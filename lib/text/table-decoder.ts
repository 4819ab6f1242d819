import type { Decoder } from './codec.js';
import { MULTI_BYTE } from './multi-byte.js';

export const REPLACEMENT = '\uFFFD';

/** The text of one character, or `REPLACEMENT`. Its code is its byte, or its two bytes as one number, such as 0x8c63. */
export type LookUp = (code: number) => string;

/** How many code units go into one call of `fromCharCode`, which takes each as an argument. */
const LONGEST_CALL = 4096;

/** In the table, a code that has not been looked up yet, and a code whose text is longer than one code unit. */
const UNKNOWN = -1;
const LONGER = -2;

/**
 * A decoder for an encoding whose characters have one or two bytes, and which cannot hold U+FFFD itself. It looks each
 * character up when it first meets it, and keeps the answer in a table.
 */
export function tableDecoder(name: string, lookUp: LookUp): Decoder<Uint8Array> {
  const pattern = MULTI_BYTE[name];
  const startsPair = Array.from(
    { length: 0x100 },
    (_, byte) => !!pattern && !!String.fromCharCode(byte).match(pattern),
  );
  const table = new Int32Array(pattern ? 0x10000 : 0x100).fill(UNKNOWN);
  const longerTexts = new Map<number, string>();

  function learn(code: number): string {
    // The input has ended in the middle of a pair, if only its first byte is here.
    let text = code <= 0xff && startsPair[code] ? REPLACEMENT : lookUp(code);
    // An ASCII character is never lost as the second half of a bad pair.
    if (text === REPLACEMENT && code > 0xff && (code & 0xff) < 0x80) text += String.fromCharCode(code & 0xff);
    table[code] = text.length === 1 ? text.charCodeAt(0) : LONGER;
    if (text.length > 1) longerTexts.set(code, text);
    return text;
  }

  function decodeReplacing(bytes: Uint8Array): string {
    let text = '';
    for (let at = 0; at < bytes.length;) {
      // No character has more code units than bytes, or more than two of either.
      const stop = Math.min(at + LONGEST_CALL, bytes.length);
      const units = new Array<number>(stop - at + 1);
      let length = 0;
      while (at < stop) {
        let code = bytes[at++];
        if (startsPair[code] && at < bytes.length) code = (code << 8) | bytes[at++];
        const unit = table[code];
        if (unit >= 0) {
          units[length++] = unit;
        } else {
          const character = longerTexts.get(code) ?? learn(code);
          for (let index = 0; index < character.length; index++) units[length++] = character.charCodeAt(index);
        }
      }
      units.length = length;
      text += Reflect.apply(String.fromCharCode, undefined, units);
    }
    return text;
  }

  function decode(bytes: Uint8Array): string | undefined {
    const text = decodeReplacing(bytes);
    return text.includes(REPLACEMENT) ? undefined : text;
  }

  return { decode, decodeReplacing };
}
