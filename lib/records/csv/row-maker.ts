import { reasonOf } from '../invalid.js';
import { fillRow } from './fill-row.js';
import { BadHead, type Head } from './head.js';
import { listed, placesOf, quoted } from './names.js';
import { BadCell, type Decimal, toNumber } from './numbers.js';
import { type CsvColumn, type CsvOptions, namesOf } from './options.js';
import type { CsvRecord } from './scanner.js';

type Row = Record<string, unknown>;

/** Says why a row is bad. Its `cause` is what a column's function threw. */
export class BadRow extends Error {}

/** Makes the rows of one file from its records. */
export class RowMaker {
  /** How many cells the header has, and how many of them come up to its last name. */
  readonly width: number;
  readonly #named: number;
  /** The fields of a row, the place of each in a record, and how to read those that are not text. */
  readonly #fields: readonly string[];
  readonly #places: readonly number[];
  readonly #readers: readonly { field: string; read: (cell: string) => unknown }[];
  /** The places with no name, which must be empty. Only the first may have text, under the name ''. */
  readonly #unnamed: readonly number[];
  readonly #template: Row;

  /** Throws a `BadHead` if two columns would get one name. */
  constructor(names: NonNullable<Head['names']>, { columns, decimal }: CsvOptions) {
    const all = [...names.keys()];
    this.width = names.length;
    this.#named = names.findLastIndex(name => name !== '') + 1;
    const fields = columns ? namesOf(columns) : names.filter(name => name !== '');
    this.#places = columns ? placesFor(fields, names) : all.filter(place => names[place] !== '');
    this.#unnamed = columns ? [] : all.filter(place => names[place] === '');
    expectDistinct(fields);
    // JSON.parse makes an object that V8 copies quickly, in which `__proto__` is a field like any other.
    this.#template = JSON.parse(`{${fields.map(field => `${JSON.stringify(field)}:""`).join()}}`) as Row;
    // A string that has been a key is quicker as one.
    const keys = new Map(Object.keys(this.#template).map(key => [key, key]));
    this.#fields = fields.map(field => keys.get(field)!);
    const types = Object.entries(columns && !Array.isArray(columns) ? columns : {}) as [string, CsvColumn][];
    this.#readers = types.flatMap(([field, type]) => (type === 'text' ? [] : { field, read: readerOf(type, decimal) }));
  }

  /** Throws a `BadRow` if the record does not fit the header or the columns. */
  make(record: CsvRecord): Row {
    const { cells, count } = record;
    if (count !== this.width) this.#checkCount(record);
    const row = { ...this.#template };
    fillRow(row, this.#fields, cells, this.#places);
    if (this.#unnamed.length) this.#addUnnamed(row, record);
    for (const { field, read } of this.#readers) row[field] = readCell(field, row[field] as string, read);
    return row;
  }

  #checkCount({ cells, count }: CsvRecord): void {
    const isShort = count < this.#named;
    // In a row that is too long, text under no name shows that cells have been shifted.
    if (!isShort && cells.slice(count > this.width ? this.#named : count, count).every(cell => cell === '')) return;
    throw new BadRow(`has ${isShort ? 'fewer' : 'more'} cells than the header: ${count}, against ${this.#named}`);
  }

  #addUnnamed(row: Row, { cells, count }: CsvRecord): void {
    for (const place of this.#unnamed) {
      if (place >= count) break;
      if (cells[place] === '') continue;
      if (place !== this.#unnamed[0] || place >= this.#named)
        throw new BadRow(`has ${quoted(cells[place])} in column ${place + 1}, which has no name in the header`);
      row[''] = cells[place];
    }
  }
}

function placesFor(wanted: readonly string[], names: readonly string[]): number[] {
  return placesOf(wanted, names).map((places, index) => {
    const column = quoted(wanted[index]);
    if (!places.length) throw new BadHead(`it has no column ${column}. The header option has ${listed(names)}`);
    if (places.length > 1) throw new BadHead(twiceNamed(column));
    return places[0];
  });
}

function expectDistinct(fields: readonly string[]): void {
  const seen = new Set<string>();
  for (const field of fields) {
    if (seen.has(field)) throw new BadHead(twiceNamed(quoted(field)));
    seen.add(field);
  }
}

const twiceNamed = (column: string): string =>
  `two of its columns are named ${column}. To name them yourself, set the header option, and skip its own with skipLines`;

function readerOf(type: Exclude<CsvColumn, 'text'>, decimal: Decimal | undefined): (cell: string) => unknown {
  if (type === 'number') return cell => toNumber(cell, decimal);
  if (type === 'number?') return cell => (cell.trim() ? toNumber(cell, decimal) : undefined);
  return type;
}

function readCell(field: string, cell: string, read: (cell: string) => unknown): unknown {
  try {
    return read(cell);
  } catch (cause) {
    const place = `has ${quoted(cell)} in the column ${quoted(field)}`;
    if (cause instanceof BadCell) throw new BadRow(`${place}, ${cause.message}`);
    throw new BadRow(`${place}, whose function failed: ${reasonOf(cause)}`, { cause });
  }
}
