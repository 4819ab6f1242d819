import { type Nothing, NOTHING } from '../../kit/steps.js';
import type { ExistingText, Printer } from '../printer.js';
import { HEADER } from './csv/cell-printer.js';
import { existingHead } from './csv/existing-head.js';
import { type Given, layoutUnder, newLayout } from './csv/layout.js';
import type { ToCsvOptions } from './csv/options.js';
import { RowPrinter } from './csv/row-printer.js';
import type { ValuesOf } from './csv/row-values.js';

const BYTE_ORDER_MARK = '\uFEFF';

/** The first row decides whether the rows are objects or arrays and, without `columns`, what the header is. */
export class CsvPrinter implements Printer<object> {
  readonly readsExisting = true;
  terminator: string;
  readonly #name: string;
  readonly #options: ToCsvOptions;
  // `head` sets these.
  #rows!: RowPrinter;
  #valuesOf!: ValuesOf;
  #rowStartsText = false;

  /** `name` is the function that the user called. */
  constructor(name: string, options: ToCsvOptions) {
    this.#name = name;
    this.#options = options;
    this.terminator = options.excel ? '\r\n' : '\n';
  }

  head(first: object | Nothing, existing?: ExistingText): string {
    const name = this.#name;
    const { columns, delimiter, formulas, excel } = this.#options;
    if (first === NOTHING && !columns) return '';
    const hasHeader = !!columns || !Array.isArray(first);
    const found = existing && existingHead(name, existing, { delimiter, hasHeader });
    const given: Given = { name, columns, first };
    const { header, fields, valuesOf } = found?.names
      ? layoutUnder(found.names, existing!.label, given)
      : newLayout(given);
    this.terminator = found?.lineBreak ?? this.terminator;
    this.#rows = new RowPrinter({ name, fields, formulas, delimiter: found?.delimiter ?? delimiter ?? ',' });
    this.#valuesOf = valuesOf;
    this.#rowStartsText = !hasHeader && !found?.hasRecords;
    if (first === NOTHING && !header) return '';

    let text = excel && !existing ? BYTE_ORDER_MARK : '';
    if (existing && /[^\r\n]/.test(existing.end.slice(-1))) text += this.terminator;
    if (header) text += this.#rows.printFirst(header, HEADER, this.terminator) + this.terminator;
    return text;
  }

  record(row: object, position: number): string {
    const values = this.#valuesOf(row, position);
    if (position === 1 && this.#rowStartsText) return this.#rows.printFirst(values, position, this.terminator);
    return this.#rows.print(values, position);
  }
}
