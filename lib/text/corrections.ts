// The characters that some runtime's TextDecoder misreads or lacks, by the standard name of their encoding.
import type { Correction, ListCorrections } from './corrected-codec.js';
import { extraHangul } from './extra-hangul.js';
import { type LookUp, REPLACEMENT } from './table-decoder.js';

const sameAsCode = (code: number): Correction => [code, String.fromCharCode(code)];

/** Node swaps these three control characters, as IBM's versions of the encodings do. */
const swappedControls = (): Correction[] => [0x1a, 0x1c, 0x7f].map(sameAsCode);

/** Node reads these bytes as characters. */
const invalidBytes = (): Correction[] => [
  [0x80, REPLACEMENT],
  [0xff, REPLACEMENT],
];

/** A whole encoding of single bytes. Each byte below `start` is the character with that code. */
const everyByte = (start: number, textOf: LookUp): Correction[] =>
  Array.from({ length: 0x100 }, (_, byte) => (byte < start ? sameAsCode(byte) : [byte, textOf(byte)]));

/** The characters of ISO-8859-16 from 0xA1 on. */
const LATIN_10 = 'ĄąŁ€„Š§š©Ș«Ź\u00ADźŻ°±ČłŽ”¶·žčș»ŒœŸżÀÁÂĂÄĆÆÇÈÉÊËÌÍÎÏĐŃÒÓÔŐÖŚŰÙÚÛÜĘȚßàáâăäćæçèéêëìíîïđńòóôőöśűùúûüęțÿ';

/**
 * Big5's four pairs of a letter and an accent, which Chromium misreads too. Node also needs the Hong Kong characters.
 * Those are not here, so that a page does not have to download them.
 */
export const big5Corrections = (): Correction[] => [
  ...invalidBytes(),
  [0x8862, '\u00CA\u0304'],
  [0x8864, '\u00CA\u030C'],
  [0x88a3, '\u00EA\u0304'],
  [0x88a5, '\u00EA\u030C'],
];

export const CORRECTIONS: Readonly<Record<string, ListCorrections | undefined>> = {
  big5: big5Corrections,
  'euc-kr': lookUp => [...invalidBytes(), [0xa2e6, '€'], [0xa2e7, '®'], ...extraHangul(lookUp)],
  shift_jis: () => [...swappedControls(), sameAsCode(0x80)],
  ibm866: swappedControls,
  'koi8-u': () => [
    [0xae, 'ў'],
    [0xbe, 'Ў'],
  ],
  'windows-1255': () => [[0xca, '\u05BA']],
  'iso-8859-16': () => everyByte(0xa1, byte => LATIN_10[byte - 0xa1]),
  'x-user-defined': () => everyByte(0x80, byte => String.fromCharCode(0xf700 + byte)),
};
