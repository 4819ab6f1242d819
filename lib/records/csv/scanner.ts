// Finds the records and cells of CSV, by RFC 4180, with any line break. A quote opens a cell only at its start.

const QUOTE = 34;
const CR = 13;
const LF = 10;

/** Up to this many characters, a loop finds the end of a cell sooner than `indexOf` does. */
const SHORT_CELL = 16;

/** One record. A scanner uses the same object for each, so `copy` one that is to be kept. */
export class CsvRecord {
  /** Only the first `count` of these belong to the record. */
  cells: string[] = [];
  count = 0;
  /** The numbers of its first and last line. */
  line = 0;
  lastLine = 0;
  /** Whether a cell has text after its closing quote. */
  isBroken = false;
  /** What is wrong with a line of it that did not decode. */
  decodingFault: string | undefined = undefined;
  /** Its text is `earlier`, and then this part of `source`. That is joined only when it is asked for. */
  earlier = '';
  source = '';
  start = 0;
  end = 0;

  get text(): string {
    return this.earlier + this.source.slice(this.start, this.end);
  }

  get length(): number {
    return this.earlier.length + this.end - this.start;
  }

  copy(): CsvRecord {
    return Object.assign(new CsvRecord(), this, { cells: this.cells.slice(0, this.count) });
  }
}

/** Scans one text with one delimiter. Blank lines and rows of nothing but delimiters are passed over. */
export class Scanner {
  readonly delimiter: string;
  /** The number of the latest line. */
  line: number;
  readonly #quote: number;
  readonly #record = new CsvRecord();
  /** What a quoted cell holds so far, if the text has ended within it. */
  #openCell: string | undefined;

  constructor(delimiter: string, quotes: boolean, linesBefore: number) {
    this.delimiter = delimiter;
    this.#quote = quotes ? QUOTE : -1;
    this.line = linesBefore;
  }

  /** The record that the text has ended in, because one of its quotes is still open. */
  get open(): CsvRecord | undefined {
    return this.#openCell === undefined ? undefined : this.#record;
  }

  /** Call this before `scan`, for a line that did not decode. */
  noteDecodingFault(fault: string): void {
    this.#record.decodingFault ??= fault;
  }

  /** The latest CR has turned out to be the first half of a CRLF. */
  addLineFeed(): void {
    if (this.#openCell === undefined) return;
    this.#openCell += '\n';
    this.#record.earlier += '\n';
  }

  /** `text` is whole lines, each with its break. `receive` gets each record, and returns false to stop. */
  scan(text: string, receive: (record: CsvRecord) => boolean): void {
    const { delimiter } = this;
    const quote = this.#quote;
    const record = this.#record;
    // Storing new strings in an old array costs the garbage collector more than a new array does.
    const cells: string[] = this.open ? record.cells : [];
    record.cells = cells;
    const delimiterCode = delimiter.charCodeAt(0);
    const shortCell = delimiter.length === 1 ? SHORT_CELL : 0;
    // Each search starts where the last one of its kind ended, so no character is looked at twice.
    let nextDelimiter = -1;
    let nextLf = -1;
    let nextCr = -1;
    let isInQuotes = this.#openCell !== undefined;
    record.source = text;
    for (let at = 0; at < text.length;) {
      let count = isInQuotes ? record.count : 0;
      if (!isInQuotes) record.line = this.line + 1;
      record.start = at;
      if (nextLf < at) nextLf = find(text, '\n', at);
      if (nextCr < at) nextCr = find(text, '\r', at);
      let lineEnd = nextLf < nextCr ? nextLf : nextCr;
      let cellEnd: number;
      do {
        const isQuoted = isInQuotes || text.charCodeAt(at) === quote;
        if (isQuoted) {
          const from = isInQuotes ? at : at + 1;
          isInQuotes = false;
          at = this.#takeQuoted(text, from, count);
          if (at > lineEnd) {
            this.line += countBreaks(text, lineEnd, at);
            if (this.#openCell !== undefined) return this.#holdRecord(text, count);
            if (nextLf < at) nextLf = find(text, '\n', at);
            if (nextCr < at) nextCr = find(text, '\r', at);
            lineEnd = nextLf < nextCr ? nextLf : nextCr;
          }
        }
        const near = Math.min(at + shortCell, lineEnd);
        cellEnd = at;
        while (cellEnd < near && text.charCodeAt(cellEnd) !== delimiterCode) cellEnd++;
        if (cellEnd === near && near < lineEnd) {
          if (nextDelimiter < near) nextDelimiter = find(text, delimiter, near);
          cellEnd = Math.min(nextDelimiter, lineEnd);
        }
        if (!isQuoted) cells[count] = text.slice(at, cellEnd);
        else if (cellEnd > at) record.isBroken = true;
        count++;
        at = cellEnd + delimiter.length;
      } while (cellEnd < lineEnd);

      at = lineEnd === nextCr && nextLf === lineEnd + 1 && nextLf < text.length ? lineEnd + 2 : lineEnd + 1;
      record.count = count;
      record.end = lineEnd;
      record.lastLine = ++this.line;
      const isEmpty = record.length === (count - 1) * delimiter.length;
      if (!isEmpty && !receive(record)) return;
      record.earlier = '';
      record.isBroken = false;
      record.decodingFault = undefined;
    }
  }

  /** Reads a quoted cell from just inside its quote. Returns the offset after the closing one, or the text's end. */
  #takeQuoted(text: string, from: number, index: number): number {
    let cell = this.#openCell ?? '';
    for (let at = from; ;) {
      const close = text.indexOf('"', at);
      if (close < 0) {
        this.#openCell = cell + text.slice(at);
        return text.length;
      }
      if (text.charCodeAt(close + 1) !== QUOTE) {
        this.#record.cells[index] = cell + text.slice(at, close);
        this.#openCell = undefined;
        return close + 1;
      }
      cell += text.slice(at, close + 1);
      at = close + 2;
    }
  }

  #holdRecord(text: string, count: number): void {
    const record = this.#record;
    record.count = count;
    record.earlier += text.slice(record.start);
    record.start = 0;
    record.end = 0;
  }
}

/** As `indexOf`, but gives the text's length if there is no match. */
function find(text: string, part: string, from: number): number {
  const at = text.indexOf(part, from);
  return at < 0 ? text.length : at;
}

function countBreaks(text: string, from: number, to: number): number {
  let breaks = 0;
  for (let at = from; at < to; at++) {
    const code = text.charCodeAt(at);
    if (code === LF || (code === CR && text.charCodeAt(at + 1) !== LF)) breaks++;
  }
  return breaks;
}

/** The cells of one record's text with another delimiter, unless its quoting is then broken. */
export function cellsOf(text: string, delimiter: string, quotes: boolean): string[] | undefined {
  let cells: string[] | undefined;
  new Scanner(delimiter, quotes, 0).scan(`${text}\n`, record => {
    if (!record.isBroken) cells = record.cells.slice(0, record.count);
    return false;
  });
  return cells;
}
