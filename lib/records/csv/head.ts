// Finds the delimiter and the header. The top of the file is scanned with each possible delimiter side by side, until
// one of them is seen to fit.
import { announcedDelimiter, DELIMITERS, isOnlyDelimiters } from './delimiters.js';
import { listed, placesOf, quoted } from './names.js';
import type { CsvOptions } from './options.js';
import type { CsvRecord, Scanner } from './scanner.js';
import { TOP_RECORDS, Trial, wantedInHeader } from './trial.js';

export const TITLE_ADVICE = 'If the file starts with a title, set the columns option or skipLines';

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
  /** The record of the header, if the file has one. */
  readonly header?: CsvRecord;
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

export class HeadFinder {
  /** The number of the latest line. */
  line = 0;
  readonly #options: CsvOptions;
  readonly #wanted: readonly string[] | undefined;
  #delimiter: string | undefined;
  /** It is empty until the first line that is not skipped. */
  #trials: Trial[] = [];

  constructor(options: CsvOptions) {
    this.#options = options;
    this.#wanted = wantedInHeader(options);
    this.#delimiter = options.delimiter;
  }

  /** A record whose open quote the decision may have to wait for. */
  get open(): CsvRecord | undefined {
    return this.#trials.find(trial => this.#isWaitedFor(trial))?.scanner.open;
  }

  /** Takes one line. Gives the head as soon as it is known, and throws a `BadHead` if it cannot be. */
  take(text: string, lineBreak: string, decodingFault?: string): Found | undefined {
    this.line++;
    const declared = this.line === 1 ? announcedDelimiter(text) : undefined;
    this.#delimiter ??= declared;
    if (declared || this.line <= (this.#options.skipLines ?? 0)) return undefined;
    if (!this.#trials.length) {
      const delimiters = this.#delimiter ? [this.#delimiter] : DELIMITERS;
      this.#trials = delimiters.map(delimiter => new Trial(delimiter, this.#options, this.line - 1));
    }
    // Above the first record, a row of any possible delimiter is empty.
    const isAbove = !this.#trials.some(trial => trial.first || isOpen(trial));
    const isEmpty = isAbove && !this.#delimiter && isOnlyDelimiters(text);
    for (const trial of this.#trials) trial.take(isEmpty ? '' : text, lineBreak, decodingFault);
    return this.#decide(false);
  }

  addLineFeed(): void {
    for (const { scanner } of this.#trials) scanner.addLineFeed();
  }

  /** Gives `undefined` if the file has no record, or if a quote is still `open`. */
  end(): Found | undefined {
    return this.#trials.some(({ records }) => records.length) ? this.#decide(true) : undefined;
  }

  #isWaitedFor(trial: Trial): boolean {
    return trial.isInLikelyQuote || this.#trials.every(isOpen);
  }

  #decide(hasEnded: boolean): Found | undefined {
    const started = this.#trials.filter(({ first }) => first);
    const searching = this.#trials.filter(({ first, records }) => !first && records.length < TOP_RECORDS);
    const isInQuote = searching.some(trial => this.#isWaitedFor(trial));
    if (!started.length) {
      if (this.#wanted && !isInQuote && (hasEnded || searching.every(isOpen))) throw this.#noHeader(this.#wanted);
      return undefined;
    }
    // The first record may go on for many lines, of which another delimiter has taken the first for a record.
    if (isInQuote && !this.#wanted) return undefined;
    const earliest = Math.min(...started.map(({ first }) => first!.line));
    const candidates = started.filter(({ first }) => first!.line === earliest);
    const whole = candidates.filter(({ first }) => !first!.isBroken);
    const splitting = preferQuoted(whole.filter(({ first }) => first!.count > 1));
    if (splitting.length > 1) return this.#decideByRow(splitting, hasEnded);
    // With the wrong delimiter, broken quoting can swallow the right one. So a split that shows it is preferred.
    const split = splitting[0] ?? candidates.find(({ first }) => first!.count > 1);
    // In a file of one column, a decimal comma separates nothing.
    const unsplit = whole.find(({ scanner }) => scanner.delimiter !== this.#options.decimal);
    return this.#found(split ?? unsplit ?? candidates[0], !split && !this.#delimiter);
  }

  /** Several delimiters split the first record. The one that gives a row as many cells is the file's. */
  #decideByRow(trials: Trial[], hasEnded: boolean): Found | undefined {
    const { header } = this.#options;
    const givenNames = typeof header === 'object' ? header : undefined;
    const rowOf = ({ first, second }: Trial): CsvRecord | undefined => (givenNames ? first : second);
    if (trials.some(trial => !rowOf(trial) && this.#isWaitedFor(trial))) return undefined;
    if (!trials.some(rowOf)) {
      if (!hasEnded) return undefined;
      // With a header and no row, every delimiter gives the same.
      if (header !== false) return this.#found(trials[0], false);
    }
    const fitting = trials.filter(trial => fits(rowOf(trial), givenNames ?? trial.first!.cells));
    if (fitting.length === 1) return this.#found(fitting[0], false);
    const choices = (fitting.length ? fitting : trials).map(({ scanner }) => quoted(scanner.delimiter)).join(' or ');
    throw new BadHead(`could have ${choices} between its cells. Set the delimiter option`, trials[0].first);
  }

  #found({ scanner, records, first }: Trial, isGuessed: boolean): Found {
    const { header = true } = this.#options;
    const { delimiter } = scanner;
    if (header !== true)
      return { head: { delimiter, names: header || undefined, isGuessed, lastLine: 0 }, scanner, rows: records };
    const record = first!;
    if (record.decodingFault) throw new BadHead(record.decodingFault, record);
    if (record.isBroken)
      throw new BadHead(`is taken for the header, but has text after a closing quote. ${TITLE_ADVICE}`, record);
    const head = { delimiter, names: record.cells, isGuessed, lastLine: record.lastLine };
    return { head, header: record, scanner, rows: records.slice(records.indexOf(record) + 1) };
  }

  /** Says what is wrong with the record that comes nearest to a header. */
  #noHeader(wanted: readonly string[]): BadHead {
    const attempts = this.#trials
      .flatMap(({ records }) => records.slice(0, TOP_RECORDS))
      .map(record => ({ record, missing: missingFrom(record, wanted) }));
    const [{ record, missing }] = attempts.sort(
      (a, b) => a.missing.length - b.missing.length || b.record.count - a.record.count || a.record.line - b.record.line,
    );
    if (record.decodingFault) return new BadHead(record.decodingFault, record);
    if (!missing.length) return new BadHead('has the columns, but also text after a closing quote', record);
    const fault = `it has no column${missing.length > 1 ? 's' : ''} ${listed(missing)}`;
    return new BadHead(`${fault} in its first ${TOP_RECORDS} records. Line ${record.line} has ${listed(record.cells)}`);
  }
}

function missingFrom({ cells }: CsvRecord, wanted: readonly string[]): string[] {
  const places = placesOf(wanted, cells);
  return wanted.filter((_, index) => !places[index].length);
}

/** In `a;"b,c"`, the comma is within a quoted cell, and so does not count as splitting the record. */
function preferQuoted(trials: Trial[]): Trial[] {
  const quoting = trials.filter(({ hasQuotedCell }) => hasQuotedCell);
  return quoting.length ? quoting : trials;
}

const isOpen = ({ scanner }: Trial): boolean => !!scanner.open;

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
