import { isOnlyDelimiters } from './delimiters.js';
import { placesOf } from './names.js';
import { type CsvOptions, namesOf } from './options.js';
import { type CsvRecord, Scanner } from './scanner.js';

/** With `columns`, the header is looked for among this many records. */
export const TOP_RECORDS = 20;

/** A quote that would open a cell with one of `DELIMITERS`, and what comes before it. */
const OPENING_QUOTE = /(^|[,;\t|])"/;

/** The top of a file as it reads with one delimiter. */
export class Trial {
  readonly scanner: Scanner;
  readonly records: CsvRecord[] = [];
  /** The first record that will do as the header, or as the first row if the file has no header. */
  first?: CsvRecord;
  /** Whether `first` has a quoted cell, which another delimiter may have taken for text and split. */
  hasQuotedCell = false;
  /** The next record that is not just spaces or delimiters. */
  second?: CsvRecord;
  readonly #hasHeader: boolean;
  /** The names by which to find the header, if any. */
  readonly #wanted: readonly string[] | undefined;
  /** Whether the first opening quote of the latest record opens a cell with this delimiter. */
  #ownsFirstQuote = false;

  constructor(delimiter: string, options: CsvOptions, linesBefore: number) {
    const { quote = true, header = true } = options;
    this.scanner = new Scanner(delimiter, quote, linesBefore);
    this.#hasHeader = header === true;
    this.#wanted = wantedInHeader(options);
  }

  /**
   * Whether a quote is open, and not just because the delimiter is the wrong one. In `a,"b;"`, the second quote opens a
   * cell for the semicolon, but the first shows that the comma is meant.
   */
  get isInLikelyQuote(): boolean {
    const { open } = this.scanner;
    return !!open && !open.isBroken && this.#ownsFirstQuote;
  }

  take(text: string, lineBreak: string, decodingFault: string | undefined): void {
    const { scanner } = this;
    if (!scanner.open) {
      const before = OPENING_QUOTE.exec(text)?.[1];
      this.#ownsFirstQuote = before === '' || before === scanner.delimiter;
    }
    if (decodingFault) scanner.noteDecodingFault(decodingFault);
    scanner.scan(text + lineBreak, record => this.#add(record.copy()));
  }

  #add(record: CsvRecord): true {
    const isSpaces = !record.text.trim();
    // A line of spaces is no header. Further down, it can be a row of one column.
    if (isSpaces && this.#hasHeader && !this.first) return true;
    this.records.push(record);
    if (this.first && !isSpaces && !isOnlyDelimiters(record.text)) this.second ??= record;
    if (!this.first && this.#canBeFirst(record)) {
      this.first = record;
      this.hasQuotedCell = this.#ownsFirstQuote;
    }
    return true;
  }

  #canBeFirst({ cells, isBroken }: CsvRecord): boolean {
    if (!this.#wanted) return true;
    return this.records.length <= TOP_RECORDS && !isBroken && placesOf(this.#wanted, cells).every(at => at.length > 0);
  }
}

/** The names by which to find the header, if there is one to find. */
export const wantedInHeader = ({ columns, header = true }: CsvOptions): readonly string[] | undefined =>
  columns && header === true ? namesOf(columns) : undefined;
