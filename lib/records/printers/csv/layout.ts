// Decides which field goes into which column, from the options, the first row and any header that exists.
import { describe } from '../../../base/checks.js';
import { type Nothing, NOTHING } from '../../../kit/steps.js';
import { listed } from '../../csv/names.js';
import { escapeFormula, isFormula } from './formulas.js';
import { allValues, arrayValues, expectFields, type Fields, pickedValues, type ValuesOf } from './row-values.js';

export interface Layout {
  /** The header that is still to be written, if any. */
  readonly header?: readonly string[] | undefined;
  readonly fields: Fields;
  readonly valuesOf: ValuesOf;
}

/** What the caller says about the columns. */
export interface Given {
  /** The function that the user called. */
  readonly name: string;
  readonly columns: readonly string[] | undefined;
  readonly first: object | Nothing;
}

/** For a text that has no header yet. */
export function newLayout(given: Given): Layout {
  const { name, columns, first } = given;
  const header = columns ?? (first === NOTHING || Array.isArray(first) ? undefined : fieldsOfFirst(name, first));
  const fields = header ?? [];
  const fault = 'which row 1 lacks, so the header has no column for it. List the fields in the columns option';
  return { header, fields, valuesOf: valuesFor(given, fields, fault) };
}

/** For rows that go under the header `names`, of the output that errors call `label`. */
export function layoutUnder(names: readonly string[], label: string, given: Given): Layout {
  const { name, columns, first } = given;
  const own = new Set(columns ?? Object.keys(first));
  // An earlier run may have escaped a name that looks like a formula.
  const isEscaped = (text: string): boolean =>
    !own.has(text) && isFormula(text.slice(1)) && text === escapeFormula(text.slice(1));
  const fields: (string | undefined)[] = [];
  const seen = new Set<string>();
  for (const text of names) {
    const field = isEscaped(text) ? text.slice(1) : text;
    const isWanted = !columns || own.has(field);
    if (isWanted && field && seen.has(field))
      throw new Error(`${name}: cannot append to ${label}: two of its columns are named ${describe(field)}`);
    fields.push(isWanted && !seen.has(field) ? field : undefined);
    seen.add(field);
  }
  const fault = `for which ${label} has no column. Its header has ${listed(names)}`;
  const missing = columns?.find(column => !seen.has(column));
  if (missing !== undefined) throw new Error(`${name}: columns has ${describe(missing)}, ${fault}`);
  return { fields, valuesOf: valuesFor(given, fields, fault) };
}

function valuesFor({ name, columns, first }: Given, fields: Fields, fault: string): ValuesOf {
  if (Array.isArray(first)) return arrayValues(name, columns, fields);
  return columns ? pickedValues(name, fields) : allValues(name, fields, fault);
}

function fieldsOfFirst(name: string, row: unknown): string[] {
  expectFields(name, row, 1);
  const fields = Object.keys(row);
  if (fields.length) return fields;
  throw new TypeError(`${name}: row 1 has no fields of its own to make a header of. List them in the columns option`);
}
