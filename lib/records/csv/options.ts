import {
  type Check,
  expectBoolean,
  expectCount,
  expectString,
  isFunction,
  isObject,
  oneOf,
  refuse,
} from '../../base/checks.js';
import { invalidChecks, type InvalidLine } from '../invalid.js';

/** How a cell is read: as it is, as a number, as a number or `undefined` if it is empty, or by a function. */
export type CsvColumn = 'text' | 'number' | 'number?' | ((cell: string) => unknown);

/** The columns that are needed: a list of names, or the way to read each. */
export type CsvColumns = readonly string[] | { readonly [name: string]: CsvColumn };

/** Whether the file has a header, or the names that stand in for one. */
export type CsvHeader = boolean | readonly string[];

type CellOf<Column> = Column extends 'text'
  ? string
  : Column extends 'number'
    ? number
    : Column extends 'number?'
      ? number | undefined
      : Column extends (cell: string) => infer Value
        ? Value
        : never;

type Named<Names extends readonly string[]> = { [Name in Names[number]]: string };

type RowUnder<Header> = Header extends readonly string[]
  ? Named<Header>
  : Header extends false
    ? string[]
    : Record<string, string>;

type RowOf<Columns> = Columns extends readonly string[]
  ? Named<Columns>
  : { -readonly [Name in keyof Columns]: CellOf<Columns[Name]> };

// Without the option, `csvRows` infers `CsvColumns | undefined`. Its `Columns` cannot have `undefined` as a default,
// because TypeScript tries the default first on columns such as `{ day: cell => new Date(cell) }`, and gives up.
/** A row of `csvRows`, for its `columns` and `header` options. */
export type CsvRow<
  Columns extends CsvColumns | undefined = undefined,
  Header extends CsvHeader = true,
> = undefined extends Columns ? RowUnder<Header> : RowOf<Columns>;

/** The options that `csvRows` has beyond those of `lines`. */
export interface CsvOptions<
  Columns extends CsvColumns | undefined = CsvColumns | undefined,
  Header extends CsvHeader = CsvHeader,
> {
  /** The columns that you need. Rows have only these, and the header is found by them, below any titles. */
  columns?: Columns | undefined;
  /** `false` gives arrays of cells. A list of names stands in for a header that the file lacks. Default: `true`. */
  header?: Header | undefined;
  /** What separates the cells. Default: a comma, a semicolon, a tab or a bar, as the file shows. */
  delimiter?: string | undefined;
  /** With `false`, a quote is text like any other. Default: `true`. */
  quote?: boolean | undefined;
  /** The sign that starts the fraction in a `'number'` column. The other, or a space, may then separate thousands. */
  decimal?: '.' | ',' | undefined;
  /** How many lines at the top of the file to pass over. Default: 0. */
  skipLines?: number | undefined;
  /** Gets the error for each bad row, which is then skipped. Without it, such a row ends the stream with an error. */
  onInvalid?: ((error: InvalidLine) => unknown) | undefined;
}

const expectNames: Check = (name, parameter, value) => {
  const names = value as unknown[];
  if (!names.length) refuse(name, parameter, 'one name or more', value, RangeError);
  const seen = new Set<unknown>();
  for (const each of names) {
    expectString(name, `each name in ${parameter}`, each);
    if (each && seen.has(each)) refuse(name, `each name in ${parameter}`, 'there only once', each, RangeError);
    seen.add(each);
  }
};

const expectColumns: Check = (name, parameter, value) => {
  if (!isObject(value)) refuse(name, parameter, "a list of names, or an object such as { total: 'number' }", value);
  expectNames(name, parameter, Array.isArray(value) ? value : Object.keys(value));
  if (Array.isArray(value)) return;
  for (const [column, type] of Object.entries(value)) {
    if (!isFunction(type) && !['text', 'number', 'number?'].includes(type as string))
      refuse(name, `column ${JSON.stringify(column)}`, "'text', 'number', 'number?' or a function of the cell", type);
  }
};

const expectHeader: Check = (name, parameter, value) => {
  if (Array.isArray(value)) expectNames(name, parameter, value);
  else if (typeof value !== 'boolean') refuse(name, parameter, 'true, false or a list of names', value);
};

const expectCellDelimiter: Check = (name, parameter, value) => {
  expectString(name, parameter, value);
  if (!/^[^"\r\n]+$/.test(value as string))
    refuse(name, parameter, 'one character or more, with no quote or line break', value, RangeError);
};

export const csvChecks = {
  columns: expectColumns,
  header: expectHeader,
  delimiter: expectCellDelimiter,
  quote: expectBoolean,
  decimal: /* @__PURE__ */ oneOf('.', ','),
  skipLines: expectCount,
  ...invalidChecks,
};

export const namesOf = (columns: CsvColumns): readonly string[] =>
  Array.isArray(columns) ? columns : Object.keys(columns);
