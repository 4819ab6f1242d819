const FORMULA_START = /^[=+\-@\t\r]/;
const SIGN_OR_SIGNED_NUMBER = /^[+-](?:(?:\d+(?:[.,]\d+)*[.,]?|[.,]\d+)(?:e[+-]?\d+)?)?$/i;

/** No formula starts with a higher code than this, so text that starts with a letter needs no search. */
const AT_SIGN = 0x40;

/** Whether a spreadsheet would run a cell with this text. */
export const isFormula = (text: string): boolean =>
  text.charCodeAt(0) <= AT_SIGN && FORMULA_START.test(text) && !SIGN_OR_SIGNED_NUMBER.test(text);

/** Spreadsheets take a cell that starts with an apostrophe as text. */
export const escapeFormula = (text: string): string => `'${text}`;
