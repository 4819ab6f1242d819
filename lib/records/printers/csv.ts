import { NOTHING, type Nothing } from '../../kit/steps.js';
import type { Printer } from '../printer.js';
import { HEADER } from './csv/cell-printer.js';
import type { ToCsvOptions } from './csv/options.js';
import { RowPrinter } from './csv/row-printer.js';
import { allValues, arrayValues, expectFields, pickedValues, type ValuesOf } from './csv/row-values.js';

const BYTE_ORDER_MARK = '\uFEFF';
const LATE_FIELD =
  'which the first row lacks, so the header has no column for it. List the fields in the columns option';

/** The first row decides whether the rows are objects or arrays and, without `columns`, what the header is. */
export class CsvPrinter implements Printer<object> {
  terminator: string;
  readonly #name: string;
  readonly #options: ToCsvOptions;
  // `head` sets these.
  #rows!: RowPrinter;
  #valuesOf!: ValuesOf;
  #isAtStart = false;

  /** `name` is the function that the user called. */
  constructor(name: string, options: ToCsvOptions) {
    this.#name = name;
    this.#options = options;
    this.terminator = options.excel ? '\r\n' : '\n';
  }

  head(first: object | Nothing): string {
    const name = this.#name;
    const { columns, delimiter = ',', formulas, excel } = this.#options;
    if (first === NOTHING && !columns) return '';
    const header = columns ?? (Array.isArray(first) ? undefined : fieldsOf(name, first));
    const fields = header ?? [];
    this.#rows = new RowPrinter({ name, fields, delimiter, formulas });
    if (Array.isArray(first)) this.#valuesOf = arrayValues(name, columns, fields);
    else this.#valuesOf = columns ? pickedValues(name, fields) : allValues(name, fields, LATE_FIELD);
    this.#isAtStart = !header;
    const mark = excel ? BYTE_ORDER_MARK : '';
    return header ? mark + this.#rows.printFirst(header, HEADER, this.terminator) + this.terminator : mark;
  }

  record(row: object, position: number): string {
    const values = this.#valuesOf(row, position);
    if (position === 1 && this.#isAtStart) return this.#rows.printFirst(values, position, this.terminator);
    return this.#rows.print(values, position);
  }
}

function fieldsOf(name: string, firstRow: unknown): string[] {
  expectFields(name, firstRow, 1);
  const fields = Object.keys(firstRow);
  if (fields.length) return fields;
  throw new TypeError(`${name}: row 1 has no fields of its own to make a header of. List them in the columns option`);
}
