// Finds the delimiter and the header. The top of the file is scanned with each possible delimiter side by side, until
// one of them is seen to fit.
import { listed, placesOf, quoted } from './names.js';
import { type CsvOptions, namesOf } from './options.js';
import { type CsvRecord, Scanner } from './scanner.js';

export const DELIMITERS = [',', ';', '\t', '|'];

/** With `columns`, the header is looked for among this many records. */
const TOP_RECORDS = 20;

/** Excel takes a first line such as `sep=;` for the file's delimiter. */
const DIRECTIVE = /^("?)sep=([^"])\1\2*$/i;

/** What the top of a file says about its rows. */
export interface Head {
  readonly delimiter: string;
  /** It is `undefined` for rows that are arrays. */
  readonly names: readonly string[] | undefined;
  /** Whether the delimiter is only the default, because none split the first record. */
  readonly isGuessed: boolean;
  /** The last line of the header, or 0 if the file has none. */
  readonly lastLine: number;
}

export interface Found {
  readonly head: Head;
  /** The scanner to go on with, and the rows that it has given already. */
  readonly scanner: Scanner;
  readonly rows: readonly CsvRecord[];
}

/** What is wrong with the top of a file. `record` is the one at fault, unless it is the file as a whole. */
export class BadHead extends Error {
  readonly record: CsvRecord | undefined;

  constructor(fault: string, record?: CsvRecord) {
    super(fault);
    this.record = record;
  }
}

/** The file as it reads with one delimiter. */
interface Trial {
  readonly scanner: Scanner;
  readonly records: CsvRecord[];
  /** The index of the first record that will do as the header, or as the first row if the file has no header. */
  first?: number;
}

export class HeadFinder {
  /** The number of the latest line. */
  line = 0;
  readonly #options: CsvOptions;
  /** The names by which to find the header, if any. */
  readonly #wanted: readonly string[] | undefined;
  #delimiter: string | undefined;
  #trials: Trial[] | undefined;

  constructor(options: CsvOptions) {
    const { columns, header = true, delimiter } = options;
    this.#options = options;
    this.#wanted = columns && header === true ? namesOf(columns) : undefined;
    this.#delimiter = delimiter;
  }

  /** A record that is held up by an open quote, with any of the delimiters. */
  get open(): CsvRecord | undefined {
    return this.#trials?.find(({ scanner }) => scanner.open)?.scanner.open;
  }

  /** Takes one line. Gives the head as soon as it is known, and throws a `BadHead` if it cannot be. */
  take(text: string, lineBreak: string, decodingFault?: string): Found | undefined {
    this.line++;
    const directive = this.line === 1 ? DIRECTIVE.exec(text) : null;
    if (directive) this.#delimiter ??= directive[2];
    if (directive || this.line <= (this.#options.skipLines ?? 0)) return undefined;
    // With several possible delimiters, a row of any of them is empty.
    if (!this.open && !this.#delimiter && /^([,;\t|])\1*$/.test(text)) text = '';
    this.#trials ??= (this.#delimiter ? [this.#delimiter] : DELIMITERS).map(delimiter => ({
      scanner: new Scanner(delimiter, this.#options.quote ?? true, this.line - 1),
      records: [],
    }));
    for (const trial of this.#trials) {
      if (decodingFault) trial.scanner.noteDecodingFault(decodingFault);
      trial.scanner.scan(text + lineBreak, record => this.#add(trial, record));
    }
    return this.#decide(false);
  }

  addLineFeed(): void {
    for (const { scanner } of this.#trials ?? []) scanner.addLineFeed();
  }

  /** Gives `undefined` if the file has no record. */
  end(): Found | undefined {
    return this.#trials?.some(({ records }) => records.length) ? this.#decide(true) : undefined;
  }

  #add(trial: Trial, record: CsvRecord): true {
    const hasHeader = this.#options.header !== false && !Array.isArray(this.#options.header);
    // A line of spaces is no header. Further down, it can be a row of one column.
    if (hasHeader && trial.first === undefined && !record.text.trim()) return true;
    const copy = record.copy();
    const index = trial.records.push(copy) - 1;
    const hasAll = (wanted: readonly string[]): boolean =>
      index < TOP_RECORDS && !copy.isBroken && placesOf(wanted, copy.cells).every(places => places.length > 0);
    if (trial.first === undefined && (!this.#wanted || hasAll(this.#wanted))) trial.first = index;
    return true;
  }

  #decide(hasEnded: boolean): Found | undefined {
    const trials = this.#trials!;
    const isFull = trials.some(({ records }) => records.length > TOP_RECORDS + 1);
    // A quote can be open with one delimiter and not with another. It may close yet, but is not waited for for ever.
    if (!hasEnded && !isFull && this.open) return undefined;
    const started = trials.filter(({ first }) => first !== undefined);
    if (!started.length) {
      const hasSeenTop = trials.every(({ records, scanner }) => records.length >= TOP_RECORDS || scanner.open);
      if (this.#wanted && (hasEnded || (hasSeenTop && !this.open) || (hasSeenTop && isFull))) throw this.#noHeader();
      return undefined;
    }
    const earliest = Math.min(...started.map(trial => firstOf(trial).line));
    const candidates = started.filter(trial => firstOf(trial).line === earliest);
    const whole = candidates.filter(trial => !firstOf(trial).isBroken);
    const splitting = whole.filter(trial => firstOf(trial).count > 1);
    if (splitting.length > 1) return this.#decideByRow(splitting, hasEnded || isFull);
    const isGuessed = !splitting.length && !this.#delimiter;
    // With the wrong delimiter, broken quoting can swallow the right one. So a split that shows it is preferred.
    const broken = candidates.find(trial => firstOf(trial).count > 1);
    return this.#found(splitting[0] ?? broken ?? whole[0] ?? candidates[0], isGuessed && !broken);
  }

  /** Several delimiters split the first record. The one that gives a row as many cells is the file's. */
  #decideByRow(trials: Trial[], mustDecide: boolean): Found | undefined {
    const { header } = this.#options;
    const rowOf = ({ records, first }: Trial): CsvRecord | undefined =>
      Array.isArray(header) ? records[first!] : records.slice(first! + 1).find(({ text }) => text.trim());
    if (!trials.some(rowOf)) {
      if (!mustDecide) return undefined;
      // With a header and no row, every delimiter gives the same.
      if (header !== false) return this.#found(trials[0], false);
    }
    const fitting = trials.filter(trial => fits(rowOf(trial), Array.isArray(header) ? header : firstOf(trial).cells));
    if (fitting.length === 1) return this.#found(fitting[0], false);
    const choices = (fitting.length ? fitting : trials).map(({ scanner }) => quoted(scanner.delimiter)).join(' or ');
    throw new BadHead(`could have ${choices} between its cells. Set the delimiter option`, firstOf(trials[0]));
  }

  #found(trial: Trial, isGuessed: boolean): Found {
    const { header = true } = this.#options;
    const { scanner, records, first } = trial;
    const { delimiter } = scanner;
    if (header !== true)
      return { head: { delimiter, names: header || undefined, isGuessed, lastLine: 0 }, scanner, rows: records };
    const record = firstOf(trial);
    if (record.decodingFault) throw new BadHead(record.decodingFault, record);
    if (record.isBroken)
      throw new BadHead(`is taken for the header, but has text after a closing quote. ${TITLE_ADVICE}`, record);
    const head = { delimiter, names: record.cells, isGuessed, lastLine: record.lastLine };
    return { head, scanner, rows: records.slice(first! + 1) };
  }

  /** Names the columns that are missing from the record that comes nearest to a header. */
  #noHeader(): BadHead {
    const wanted = this.#wanted!;
    const missingIn = ({ cells }: CsvRecord): string[] => {
      const places = placesOf(wanted, cells);
      return wanted.filter((_, index) => !places[index].length);
    };
    const [nearest] = this.#trials!.flatMap(({ records }) => records.slice(0, TOP_RECORDS)).sort(
      (a, b) => missingIn(a).length - missingIn(b).length || b.count - a.count || a.line - b.line,
    );
    const missing = missingIn(nearest);
    const fault = `it has no column${missing.length > 1 ? 's' : ''} ${listed(missing.length ? missing : wanted)}`;
    return new BadHead(
      `${fault} in its first ${TOP_RECORDS} records. Line ${nearest.line} has ${listed(nearest.cells)}`,
    );
  }
}

export const TITLE_ADVICE = 'If the file starts with a title, set the columns option or skipLines';

const firstOf = ({ records, first }: Trial): CsvRecord => records[first!];

/** Whether a row has a cell for each name, and nothing beyond them. */
function fits(row: CsvRecord | undefined, names: readonly string[]): boolean {
  if (!row || row.isBroken) return false;
  const named = names.findLastIndex(name => name !== '') + 1;
  return row.count >= Math.max(named, 2) && row.cells.slice(names.length).every(cell => cell === '');
}

export interface CsvHead {
  readonly names: readonly string[] | undefined;
  readonly delimiter: string;
  readonly lineBreak: string;
}

/** The head of a text, of which `text` is the start. Gives `undefined` if it has no record, and throws in doubt. */
export function readCsvHead(
  text: string,
  { delimiter, hasHeader }: { readonly delimiter?: string | undefined; readonly hasHeader: boolean },
): CsvHead | undefined {
  const finder = new HeadFinder({ delimiter, header: hasHeader });
  const breaks: string[] = [];
  let found: Found | undefined;
  for (const [all, line, lineBreak] of text.matchAll(/([^\r\n]*)(\r\n?|\n|$)/g)) {
    if (found || !all) break;
    breaks.push(lineBreak);
    found = finder.take(line, lineBreak || '\n');
  }
  found ??= finder.end();
  if (!found && finder.open) throw new BadHead('has a quote that never closes', finder.open);
  if (!found) return undefined;
  const { head, rows } = found;
  const lineBreak = breaks[(head.lastLine || rows[0].lastLine) - 1] || breaks[0] || '\n';
  return { names: head.names, delimiter: head.delimiter, lineBreak };
}
