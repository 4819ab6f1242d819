// Checks each row of the source, and gives its values in the order of the columns.
import { describe, isObject, refuse } from '../../../base/checks.js';
import { listed } from '../../csv/names.js';

/** The result may be the same array each time. */
export type ValuesOf = (row: unknown, position: number) => readonly unknown[];

/** For each column, the name of the field that fills it. One with no field stays empty. */
export type Fields = readonly (string | undefined)[];

/** Throws unless `row` is an object whose fields are its content, which those of a `Map` or a `Date` are not. */
export function expectFields(name: string, row: unknown, position: number): asserts row is Record<string, unknown> {
  if (isObject(row) && row.constructor === Object) return;
  if (Array.isArray(row)) refuse(name, `row ${position}`, 'an object, as row 1 is', row);
  if (!isObject(row))
    refuse(name, `row ${position}`, position > 1 ? 'an object, as row 1 is' : 'an object or an array', row);
  const kind = Object.prototype.toString.call(row).slice('[object '.length, -1);
  if (kind === 'Object') return;
  const remedy = kind === 'Map' ? '. Convert it with Object.fromEntries' : '';
  throw new TypeError(`${name}: row ${position} must be an object of fields or an array, got a ${kind}${remedy}`);
}

/** A getter of the row's class counts as a field, but what every object inherits, such as `constructor`, does not. */
function valuesByName(fields: Fields): (row: Record<string, unknown>) => unknown[] {
  const mustBeOwn = fields.map(field => field !== undefined && field in Object.prototype);
  const values = new Array<unknown>(fields.length).fill(undefined);
  return row => {
    for (let index = 0; index < fields.length; index++) {
      const field = fields[index];
      if (field === undefined) continue;
      values[index] = mustBeOwn[index] && !Object.hasOwn(row, field) ? undefined : row[field];
    }
    return values;
  };
}

/** For objects of which only `fields` are wanted. */
export function pickedValues(name: string, fields: Fields): ValuesOf {
  const byName = valuesByName(fields);
  return (row, position) => {
    expectFields(name, row, position);
    return byName(row);
  };
}

/** For objects of which no field may be lost. `fault` ends the error for one that is not among `fields`. */
export function allValues(name: string, fields: Fields, fault: string): ValuesOf {
  const byName = valuesByName(fields);
  const known = new Set(fields);
  const values = new Array<unknown>(fields.length).fill(undefined);

  /** Most rows have just these fields in this order, and `for in` reads those several times as fast as names do. */
  function takeInOrder(row: Record<string, unknown>): boolean {
    let count = 0;
    for (const field in row) {
      if (field !== fields[count]) return false;
      values[count++] = row[field];
    }
    return count === fields.length;
  }

  return (row, position) => {
    expectFields(name, row, position);
    if (takeInOrder(row)) return values;
    const extra = Object.keys(row).find(field => !known.has(field));
    if (extra === undefined) return byName(row);
    throw new TypeError(`${name}: row ${position} has the field ${describe(extra)}, ${fault}`);
  };
}

/** For arrays. If `columns` names their cells, those are put in the order of `fields`. */
export function arrayValues(name: string, columns: readonly string[] | undefined, fields: Fields): ValuesOf {
  const placeOf = new Map<string | undefined, number>(columns?.map((column, place) => [column, place]));
  const places = fields.map(field => placeOf.get(field));
  return (row, position) => {
    if (!Array.isArray(row)) refuse(name, `row ${position}`, 'an array, as row 1 is', row);
    if (!columns) return row;
    if (row.length === columns.length) return places.map(place => (place === undefined ? undefined : row[place]));
    const expected = `one cell for each of the columns ${listed(columns)}`;
    throw new RangeError(`${name}: row ${position} must have ${expected}, but has ${row.length}`);
  };
}
