import { type Check, describe, expectArray, expectBoolean, expectString, oneOf, refuse } from '../../../base/checks.js';

/** Options of `toCsv`, which `writeCsv` takes too. */
export interface ToCsvOptions {
  /**
   * The fields to write, in order. They make the header, even if there are no rows. Default: the fields of the first
   * object, and no header for arrays.
   */
  columns?: readonly string[] | undefined;
  /** The text between two cells. Default: `','`. */
  delimiter?: string | undefined;
  /**
   * `'escape'` puts a `'` in front of text that a spreadsheet would run as a formula, and `'keep'` writes it as it is.
   * By default it is escaped, and the first such cell gives a warning.
   */
  formulas?: 'escape' | 'keep' | undefined;
  /** Starts with the byte-order mark that Excel needs to read UTF-8, and ends rows in CRLF. Default: `false`. */
  excel?: boolean | undefined;
}

const expectColumns: Check = (name, parameter, value) => {
  expectArray(name, parameter, value);
  const columns = value as unknown[];
  if (!columns.length) throw new RangeError(`${name}: ${parameter} must have at least one name, got an empty array`);
  const seen = new Set();
  for (const column of columns) {
    expectString(name, `each of ${parameter}`, column);
    if (seen.has(column)) throw new RangeError(`${name}: ${parameter} has the name ${describe(column)} twice`);
    seen.add(column);
  }
};

const expectDelimiter: Check = (name, parameter, value) => {
  expectString(name, parameter, value);
  const delimiter = value as string;
  if (!delimiter || /["\r\n]/.test(delimiter) || !delimiter.isWellFormed())
    refuse(name, parameter, 'one or more whole characters, with no quote or line break', value, RangeError);
};

export const csvPrinterChecks = {
  columns: expectColumns,
  delimiter: expectDelimiter,
  formulas: /* @__PURE__ */ oneOf('escape', 'keep'),
  excel: expectBoolean,
};
