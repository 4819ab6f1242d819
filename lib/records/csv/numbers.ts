// Cells as numbers. Unlike `Number`, this takes no empty cell, no hexadecimal, and no comma that it was not told of.

export type Decimal = '.' | ',';

const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** One sign or kind of space may separate thousands, in groups of three, so that `1.5` is never 15. */
const GROUPED = {
  '.': /^[+-]?[1-9]\d{0,2}([, \u00a0\u2009\u202f])\d{3}(\1\d{3})*(\.\d*)?$/,
  ',': /^[+-]?[1-9]\d{0,2}([. \u00a0\u2009\u202f])\d{3}(\1\d{3})*(,\d*)?$/,
};

/** Every integer of up to this many digits is exact. */
const SAFE_DIGITS = 15;

/** Says why a cell is not what its column needs. */
export class BadCell extends Error {}

export function toNumber(cell: string, decimal: Decimal | undefined): number {
  if (cell.length <= SAFE_DIGITS && decimal !== ',' && isSimple(cell)) return Number(cell);
  // Spreadsheets can print a true minus sign.
  const trimmed = cell.trim().replace('\u2212', '-');
  const text = decimal ? inPlainForm(trimmed, decimal) : trimmed;
  if (text === undefined || !PLAIN.test(text)) throw new BadCell(whyNoNumber(trimmed, decimal));
  const number = Number(text);
  const isRounded = !Number.isSafeInteger(number) && /^[+-]?\d+$/.test(text) && !isExact(number, text);
  if (isRounded || !Number.isFinite(number))
    throw new BadCell("which is too large for a number. Read the column as 'text', or with a function such as BigInt");
  return number;
}

/** Whether the cell is digits with at most one point, after an optional minus. This is quicker than a pattern. */
function isSimple(cell: string): boolean {
  let digits = 0;
  let points = 0;
  for (let at = cell[0] === '-' ? 1 : 0; at < cell.length; at++) {
    const code = cell.charCodeAt(at);
    if (code >= 48 && code <= 57) digits++;
    else if (code === 46) points++;
    else return false;
  }
  return digits > 0 && points <= 1;
}

/** Whether a large number stands for the very integer of `text`, or is how JavaScript prints it. */
const isExact = (number: number, text: string): boolean =>
  Number.isFinite(number) && (String(number) === text || BigInt(number) === BigInt(text));

function inPlainForm(text: string, decimal: Decimal): string | undefined {
  const separator = GROUPED[decimal].exec(text)?.[1];
  const ungrouped = separator ? text.replaceAll(separator, '') : text;
  if (decimal === '.') return ungrouped;
  return ungrouped.includes('.') ? undefined : ungrouped.replace(',', '.');
}

function whyNoNumber(text: string, decimal: Decimal | undefined): string {
  if (!text) return "where a number is needed. To allow an empty cell, use 'number?'";
  const isNumeric = /^[+-]?[\d.,\s]*\d[\d.,\s]*(e[+-]?\d+)?$/i.test(text.slice(0, 100));
  if (!isNumeric && (decimal || !text.includes(','))) return 'which is not a number';
  if (decimal) return `which is not a number with decimal: '${decimal}'. Thousands must be in groups of three`;
  return "which is not a plain number. Set the decimal option to ',' or '.', to say which sign starts the fraction";
}
