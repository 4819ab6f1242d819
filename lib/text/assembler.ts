/** Takes the place of a line that does not decode, so that it can be passed to `onInvalid`. */
export interface UndecodableLine {
  /** The line, with U+FFFD in place of the bad bytes. */
  readonly text: string;
  /** What is wrong with the line, to be passed to `blame`. */
  readonly fault: string;
}

export type Line = string | UndecodableLine;

/** Makes records of the decoded lines of one text. Each method adds those that are complete to `records`. */
export interface Assembler<R> {
  /** The error that ends the text. It is stored, not thrown, so that the records before it can be returned. */
  readonly fault?: Error;
  /** What the first lines say about the rest, once that is known. */
  readonly head?: unknown;
  /** `text` is whole lines, each with its break. Returns how many they are, and their records. */
  takeBlock(text: string): { lines: number; records: R[] };
  /** `lineBreak` is empty for a last line that has none. */
  takeLine(records: R[], line: Line, lineBreak: string): void;
  /** The CR that ended the latest line has turned out to be the first half of a CRLF. */
  takeLateLineFeed?(): void;
  end?(records: R[]): void;
}

/** Each line is a record. */
export const EACH_LINE: Assembler<Line> = {
  takeBlock(text) {
    const records = text.includes('\r') ? text.split(/\r\n?|\n/) : text.split('\n');
    records.pop();
    return { lines: records.length, records };
  },
  takeLine(records, line) {
    records.push(line);
  },
};
