import type { Correction } from './corrected-codec.js';
import type { LookUp } from './table-decoder.js';

const range = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, index) => first + index);

const pairs = (leads: number[], trails: number[]): number[] =>
  leads.flatMap(lead => trails.map(trail => (lead << 8) | trail));

/**
 * The 8,822 syllables that windows-949 adds to the 2,350 of KS X 1001, which are all that Node has. They need no table,
 * because they are the rest of Unicode's syllables, in order, at the codes that KS X 1001 leaves free.
 */
export function extraHangul(lookUp: LookUp): Correction[] {
  const basic = new Set(pairs(range(0xb0, 0xc8), range(0xa1, 0xfe)).map(lookUp));
  const letters = [...range(0x41, 0x5a), ...range(0x61, 0x7a)];
  const freeCodes = [
    ...pairs(range(0x81, 0xa0), [...letters, ...range(0x81, 0xfe)]),
    ...pairs(range(0xa1, 0xc6), [...letters, ...range(0x81, 0xa0)]),
  ];
  return range(0xac00, 0xd7a3)
    .map(unit => String.fromCharCode(unit))
    .filter(syllable => !basic.has(syllable))
    .map((syllable, index) => [freeCodes[index], syllable]);
}
