import type { Assembler, Line } from '../../text/assembler.js';
import type { Text } from '../format.js';
import { type InvalidLine, invalidRecord } from '../invalid.js';
import { DELIMITERS } from './delimiters.js';
import { BadHead, type Found, type Head, HeadFinder, TITLE_ADVICE } from './head.js';
import { quoted } from './names.js';
import type { CsvOptions } from './options.js';
import { BadRow, RowMaker } from './row-maker.js';
import { cellsOf, type CsvRecord, Scanner } from './scanner.js';

/** The top of a file is held until its header is known, so it needs a limit. */
const LONGEST_HEAD = 100_000;

const QUOTE_ADVICE = 'If quotes are plain text in this file, set quote: false';

/** A row, or the error of a bad one, with where it was. */
export interface PlacedRow {
  readonly value: unknown;
  readonly error: InvalidLine | undefined;
  readonly line: number;
  readonly lastLine: number;
  readonly text: string;
}

/** Makes the rows of one file from its lines. With `isPlaced`, each is a `PlacedRow`, and a bad one is no fault. */
export class CsvAssembler implements Assembler<unknown> {
  fault?: Error;
  head?: Head;
  readonly #options: CsvOptions;
  readonly #settings: Text['settings'];
  readonly #isPlaced: boolean;
  readonly #finder: HeadFinder;
  /** These are set once the head is known. Rows that are arrays need no maker. */
  #scanner?: Scanner;
  #maker?: RowMaker;
  /** Whether no row has come since the header. */
  #isFirstRow = false;
  /** Whether the header has one name, and so may be a title, or a column whose cells hold the delimiter. */
  #mayBeTitle = false;
  #rows: unknown[] = [];

  constructor(options: CsvOptions, { settings, origin }: Text, isPlaced: boolean) {
    this.#options = options;
    this.#settings = settings;
    this.#isPlaced = isPlaced;
    this.#finder = new HeadFinder(options);
    const head = origin.head as Head | undefined;
    if (head) this.#begin(head, new Scanner(head.delimiter, options.quote ?? true, origin.linesBefore ?? 0));
  }

  takeBlock(text: string): { lines: number; records: unknown[] } {
    const before = this.#line();
    this.#rows = [];
    const rest = this.#scanner ? text : this.#takeTop(text);
    if (!this.fault) this.#scanner?.scan(rest, this.#takeRecord);
    this.#checkOpenRecord();
    return { lines: this.#line() - before, records: this.#rows };
  }

  takeLine(records: unknown[], line: Line, lineBreak: string): void {
    const { text, fault } = typeof line === 'string' ? { text: line, fault: undefined } : line;
    this.#rows = records;
    if (this.#scanner) {
      if (fault) this.#scanner.noteDecodingFault(fault);
      this.#scanner.scan(text + (lineBreak || '\n'), this.#takeRecord);
    } else {
      this.#findHead(() => this.#finder.take(text, lineBreak || '\n', fault));
    }
    this.#checkOpenRecord();
  }

  takeLateLineFeed(): void {
    (this.#scanner ?? this.#finder).addLineFeed();
    this.#checkOpenRecord();
  }

  end(records: unknown[]): void {
    this.#rows = records;
    if (!this.#scanner) this.#findHead(() => this.#finder.end());
    const { open } = this.#scanner ?? this.#finder;
    if (open) this.#fail(open, `has a quote that never closes. ${QUOTE_ADVICE}`, open.text.replace(/[\r\n]+$/, ''));
  }

  #line(): number {
    return (this.#scanner ?? this.#finder).line;
  }

  /** Gives the finder one line after another, and returns the text that it did not need. */
  #takeTop(text: string): string {
    for (const match of text.matchAll(/([^\r\n]*)(\r\n?|\n)/g)) {
      if (this.#scanner || this.fault) return text.slice(match.index);
      this.#findHead(() => this.#finder.take(match[1], match[2]));
      this.#checkOpenRecord();
    }
    return '';
  }

  #findHead(find: () => Found | undefined): void {
    try {
      const found = find();
      const limit = LONGEST_HEAD + (this.#options.skipLines ?? 0);
      if (!found && this.#finder.line > limit) throw this.#endlessHead(limit);
      if (!found || (found.header && !this.#checkLength(found.header))) return;
      this.#begin(found.head, found.scanner);
      this.#isFirstRow = !!found.header;
      found.rows.every(this.#takeRecord);
    } catch (error) {
      if (!(error instanceof BadHead)) throw error;
      if (error.record) this.#fail(error.record, error.message);
      else this.fault ??= new SyntaxError(`${this.#settings.attempted}: ${error.message}`);
    }
  }

  #endlessHead(limit: number): BadHead {
    const { open } = this.#finder;
    if (open) return new BadHead(`has a quote that does not close by line ${limit}. ${QUOTE_ADVICE}`, open);
    return new BadHead(`its first ${limit} lines show no header and delimiter. Set skipLines and delimiter`);
  }

  #begin(head: Head, scanner: Scanner): void {
    this.#maker = head.names && new RowMaker(head.names, this.#options);
    this.#scanner = scanner;
    this.#mayBeTitle = mayBeTitle(head, this.#options);
    this.head = head;
  }

  /** Returns false after a fault. */
  readonly #takeRecord = (record: CsvRecord): boolean => {
    if (!this.#checkLength(record)) return false;
    // A line of spaces is blank, unless it can be the row of a single column.
    if (record.count === 1 && (this.#maker?.width ?? 1) > 1 && !record.text.trim()) return true;
    const fault = record.isBroken || this.#mayBeTitle || this.head!.isGuessed ? this.#lastingFault(record) : undefined;
    if (fault) return this.#fail(record, fault);
    let value: unknown;
    let error: InvalidLine | undefined;
    try {
      value = this.#valueOf(record);
    } catch (thrown) {
      if (!(thrown instanceof BadRow)) throw thrown;
      error = this.#errorFor(record, thrown);
    }
    this.#isFirstRow = false;
    const { line, lastLine } = record;
    if (this.#isPlaced) this.#rows.push({ value, error, line, lastLine, text: record.text } satisfies PlacedRow);
    else if (!error) this.#rows.push(value);
    else this.fault ??= error;
    return !this.fault;
  };

  #valueOf(record: CsvRecord): unknown {
    if (record.decodingFault) throw new BadRow(record.decodingFault);
    if (record.isBroken) throw new BadRow(`has text after a closing quote. ${QUOTE_ADVICE}`);
    return this.#maker ? this.#maker.make(record) : record.cells.slice(0, record.count);
  }

  #errorFor({ line, text, isBroken, decodingFault }: CsvRecord, bad: BadRow): InvalidLine {
    // Without `columns`, the only other fault that a row can have is that it does not fit the header.
    const mayBeUnderTitle = this.#isFirstRow && !this.#options.columns && !isBroken && !decodingFault;
    const message = this.#settings.blame(line, mayBeUnderTitle ? `${bad.message}. ${TITLE_ADVICE}` : bad.message);
    return invalidRecord(message, line, text, 'cause' in bad ? { cause: bad.cause } : undefined);
  }

  /** What is wrong if the record shows that other rows are misread too, so that skipping it would not do. */
  #lastingFault(record: CsvRecord): string | undefined {
    if (record.isBroken && record.lastLine > record.line) {
      const span = `starts a row that goes on to line ${record.lastLine}`;
      return `${span} and has text after a closing quote, so it may have swallowed other rows. ${QUOTE_ADVICE}`;
    }
    const { names, isGuessed, delimiter } = this.head!;
    const other = isGuessed ? this.#otherDelimiterIn(record) : undefined;
    if (this.#mayBeTitle && (other || hasTextPastFirst(record))) {
      const split = `is split by ${quoted(other ?? delimiter)}, so it has more cells than the header, which has one`;
      const header = `${split} (${quoted(names![0])})`;
      return `${header}. ${TITLE_ADVICE}. If it has one column, set the delimiter option to a sign that is not in it`;
    }
    return other && `is split by ${quoted(other)}, which the first row is not. Set the delimiter option`;
  }

  /** The comma is left out. It is either the guess, or a part of the one name that `columns` found. */
  #otherDelimiterIn({ text }: CsvRecord): string | undefined {
    const splits = (delimiter: string): boolean =>
      text.includes(delimiter) && (cellsOf(text, delimiter, this.#options.quote ?? true)?.length ?? 1) > 1;
    return DELIMITERS.slice(1).find(splits);
  }

  #checkOpenRecord(): void {
    const { open } = this.#scanner ?? this.#finder;
    if (open) this.#checkLength(open);
  }

  /** Returns false, with a fault, if the record is too long. */
  #checkLength(record: CsvRecord): boolean {
    return record.length <= this.#settings.maximumLineLength || this.#failAsTooLong(record);
  }

  #failAsTooLong({ line }: CsvRecord): false {
    const limit = `starts a row that is longer than the maximumLineLength option allows (${this.#settings.maximumLineLength})`;
    const message = this.#settings.blame(line, `${limit}. It may have a quote that never closes`);
    this.fault ??= Object.assign(new RangeError(message), { line });
    return false;
  }

  #fail(record: CsvRecord, fault: string, text = record.text): false {
    this.fault ??= invalidRecord(this.#settings.blame(record.line, fault), record.line, text);
    return false;
  }
}

const hasTextPastFirst = ({ cells, count }: CsvRecord): boolean =>
  count > 1 && cells.slice(1, count).some(cell => cell !== '');

function mayBeTitle({ names, lastLine, isGuessed }: Head, { columns }: CsvOptions): boolean {
  if (!names || !lastLine) return false;
  // If both the column and the delimiter are known, a row of more cells is a bad row like any other.
  if (columns && !isGuessed && names.length === 1) return false;
  return names.every((name, place) => place === 0 || name === '');
}
