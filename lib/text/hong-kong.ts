import type { Correction } from './corrected-codec.js';
import { DIGITS, RUNS } from './hong-kong-table.js';

const codePointOf = (digits: string): number =>
  [...digits].reduce((value, digit) => value * DIGITS.length + DIGITS.indexOf(digit), 0);

/** The Hong Kong characters of Big5, and its other extensions. Node reads nearly all of them as private-use ones. */
export const hongKongCharacters = (): Correction[] =>
  RUNS.flatMap(([firstCode, run]) =>
    run
      .match(/.../g)!
      .map((digits, index): Correction => [firstCode + index, String.fromCodePoint(codePointOf(digits))]),
  );
