import { announcedDelimiter, DELIMITERS } from '../../csv/delimiters.js';
import { CellPrinter, type CellSettings, inQuotes } from './cell-printer.js';

const isBlank = (value: unknown): boolean =>
  typeof value === 'string' ? !value.trim() : value === undefined || value === null;

/** A cell that `CellPrinter` has left without quotes has none inside either. */
const withQuotes = (cell = ''): string => (cell.startsWith('"') ? cell : inQuotes(cell));

/** Turns lists of values into rows, without line breaks. It adds the quotes that only a cell's place calls for. */
export class RowPrinter {
  readonly #cells: CellPrinter;
  readonly #delimiter: string;
  readonly #otherDelimiters: readonly string[];

  constructor(settings: CellSettings) {
    this.#cells = new CellPrinter(settings);
    this.#delimiter = settings.delimiter;
    this.#otherDelimiters = DELIMITERS.filter(other => other !== settings.delimiter);
  }

  print(values: readonly unknown[], position: number): string {
    const cells = this.#cells;
    let row = cells.print(values[0], 0, position);
    // A reader would skip a blank row, and could split a lone cell at another delimiter.
    if (values.every(isBlank) || (values.length === 1 && this.#hasOtherDelimiter(row))) row = withQuotes(row);
    for (let index = 1; index < values.length; index++)
      row += this.#delimiter + cells.print(values[index], index, position);
    return row;
  }

  /** The first row of a text, from which a reader detects the delimiter. */
  printFirst(values: readonly unknown[], position: number, lineBreak: string): string {
    const cells = Array.from(values, (value, index) => this.#cells.print(value, index, position)).map(cell =>
      this.#hasOtherDelimiter(cell) ? withQuotes(cell) : cell,
    );
    const plain = cells.join(this.#delimiter);
    // With quotes around its first cell, the row is malformed for every other delimiter, which leaves no doubt.
    const couldMislead = cells.some(cell => this.#hasOtherDelimiter(cell)) || announcedDelimiter(plain);
    if (couldMislead || plain.startsWith('\uFEFF') || values.every(isBlank)) cells[0] = withQuotes(cells[0]);
    const row = cells.join(this.#delimiter);
    // The cell `sep=;` announces a delimiter even in quotes, but only on the first line.
    return announcedDelimiter(row) ? lineBreak + row : row;
  }

  #hasOtherDelimiter(cell: string): boolean {
    return this.#otherDelimiters.some(other => cell.includes(other));
  }
}
