// The grammar of a JSON number, a character at a time. Each state is named for what has just been read.

export const NUMBER_START = 0;
const MINUS = 1;
const POINT = 2;
const LETTER_E = 3;
const EXPONENT_SIGN = 4;
// A number can end in the states from here on.
const LEADING_ZERO = 5;
const INTEGER_DIGIT = 6;
const FRACTION_DIGIT = 7;
const EXPONENT_DIGIT = 8;

/** The character is no part of the number. */
export const PAST_NUMBER = -1;

export const isWholeNumber = (state: number): boolean => state >= LEADING_ZERO;

/** The state that follows `state` for the character with this code. */
export function nextInNumber(state: number, code: number): number {
  if (code >= 0x30 && code <= 0x39) return afterDigit(state, code);
  const endsInteger = state === LEADING_ZERO || state === INTEGER_DIGIT;
  switch (code) {
    case 0x2e: // .
      return endsInteger ? POINT : PAST_NUMBER;
    case 0x45: // E
    case 0x65: // e
      return endsInteger || state === FRACTION_DIGIT ? LETTER_E : PAST_NUMBER;
    case 0x2d: // -
      if (state === NUMBER_START) return MINUS;
      return state === LETTER_E ? EXPONENT_SIGN : PAST_NUMBER;
    case 0x2b: // +
      return state === LETTER_E ? EXPONENT_SIGN : PAST_NUMBER;
    default:
      return PAST_NUMBER;
  }
}

function afterDigit(state: number, code: number): number {
  if (state >= INTEGER_DIGIT) return state;
  if (state === NUMBER_START || state === MINUS) return code === 0x30 ? LEADING_ZERO : INTEGER_DIGIT;
  if (state === POINT) return FRACTION_DIGIT;
  return state === LEADING_ZERO ? PAST_NUMBER : EXPONENT_DIGIT;
}
