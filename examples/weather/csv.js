import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { parse } from 'csv-parse';
import * as Rx from 'pullrx';

function records(file, delimiter) {
  const parser = parse({
    delimiter,
    bom: true,
    record_delimiter: ['\r\n', '\n', '\r'],
    trim: true,
    relax_quotes: true,
    relax_column_count: true,
    skip_records_with_empty_values: true,
  });
  // An error reaches the parser's reader, so the callback has nothing to do.
  return pipeline(createReadStream(file), parser, () => {});
}

/** The rows of a CSV as objects. The header is the first of the top ten records that has `column`. */
export async function readRows(file, column) {
  const isColumn = name => name.toLowerCase() === column.toLowerCase();
  let widest = [];
  for (const delimiter of [',', ';', '\t', '|']) {
    const top = await Rx.toArray(Rx.catchError(records(file, delimiter), unlessSyntax), { limit: 10 });
    const position = top.findIndex(record => record.some(isColumn));
    if (position >= 0) {
      const header = top[position];
      if (!header.includes(column)) header[header.findIndex(isColumn)] = column;
      const toRow = record => rowOf(header, record);
      return Rx.run(records(file, delimiter), Rx.Ops.skip(position + 1), Rx.Ops.transform(toRow));
    }
    if (top[0]?.length > widest.length) widest = top[0];
  }
  throw new Error(`There is no column "${column}". The columns are: ${JSON.stringify(widest).slice(1, -1) || 'none'}`);
}

/** The wrong delimiter can make a good file look malformed. */
const unlessSyntax = error => (error.code?.startsWith('CSV_') ? [] : Promise.reject(error));

function rowOf(header, record) {
  if (record.slice(header.length).some(Boolean)) {
    throw new Error(`A row has more cells than the header has names: ${JSON.stringify(record)}`);
  }
  // A spreadsheet's total is no reading, so its label stands in each cell and is skipped.
  const isTotal = /^(grand |sub)?totals?:?$/i.test(record[0]);
  return Object.fromEntries(header.map((name, index) => [name, record[isTotal ? 0 : index]]));
}

/** Stricter than `Number`, which takes an empty cell for 0. `4,5` is not guessed at either. */
export function toNumber(cell) {
  const text = cell.trim().replace('\u2212', '-');
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : NaN;
}
