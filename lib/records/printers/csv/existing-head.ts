// Learns from a text that is to be continued how further rows must look.
import { announcedDelimiter, DELIMITERS } from '../../csv/delimiters.js';
import { BadHead, type CsvHead, readCsvHead } from '../../csv/head.js';
import { Scanner } from '../../csv/scanner.js';
import type { ExistingText } from '../../printer.js';

/** How to go on with a text. Each part is `undefined` if the text does not show it. */
interface ExistingHead {
  readonly delimiter: string | undefined;
  readonly lineBreak: string | undefined;
  readonly names?: readonly string[] | undefined;
  readonly hasRecords: boolean;
}

/** Throws if the head is in doubt, or if appended rows would be taken for part of a cell. */
export function existingHead(
  name: string,
  existing: ExistingText,
  { delimiter, hasHeader }: { delimiter: string | undefined; hasHeader: boolean },
): ExistingHead {
  const cannotAppend = (fault: string): Error => new Error(`${name}: cannot append to ${existing.label}: ${fault}`);
  const { start, isWhole } = existing;
  const announced = announcedDelimiter(start);
  let head: CsvHead | undefined;
  try {
    const text = isWhole ? start : withoutCutLine(start);
    head = announced ? readCsvHead(text, { hasHeader }) : headOf(text, delimiter, hasHeader);
  } catch (error) {
    if (!(error instanceof BadHead)) throw error;
    // A record with no last line has a quote that is still open where the sample ends, and may close later.
    const isCut = !isWhole && !error.record?.lastLine;
    if (!isCut) throw cannotAppend(`line ${error.record?.line} ${error.message}`);
  }
  if (!head && !isWhole) throw cannotAppend('its first record does not end within 64 KiB');
  if (!head) return { delimiter: announced, lineBreak: /\r\n?|\n/.exec(start)?.[0], hasRecords: false };
  // An open quote in the first record hides its delimiter, so a text that seems to have one column is tried with each.
  const isKnown = !!(announced ?? delimiter) || widthOfFirst(start, head.delimiter) > 1;
  if ((isKnown ? [head.delimiter] : DELIMITERS).some(each => endsInQuotes(existing, each)))
    throw cannotAppend('it ends inside a quoted cell, which would swallow the new rows');
  return { ...head, lineBreak: /[\r\n]/.test(start) ? head.lineBreak : undefined, hasRecords: true };
}

const withoutCutLine = (text: string): string =>
  text.slice(0, Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r', text.length - 2)) + 1);

/** The text's own delimiter wins over the option, which counts if it splits the first record or no other does. */
function headOf(text: string, option: string | undefined, hasHeader: boolean): CsvHead | undefined {
  if (option === undefined) return readCsvHead(text, { hasHeader });
  const splitsFirst = (delimiter: string): boolean => widthOfFirst(text, delimiter) > 1;
  const isOther = !splitsFirst(option) && DELIMITERS.some(splitsFirst);
  return readCsvHead(text, { delimiter: isOther ? undefined : option, hasHeader });
}

/** The number of cells in the first record, or 0 if that is malformed with this delimiter. */
function widthOfFirst(text: string, delimiter: string): number {
  let width = 0;
  new Scanner(delimiter, true, 0).scan(`${text}\n`, record => {
    if (!record.text.trim()) return true;
    if (!record.isBroken) width = record.count;
    return false;
  });
  return width;
}

/**
 * A long text is known only near its end, where a line may start inside or outside quotes. Both are tried, and one that
 * gives malformed rows is ruled out. If that does not settle it, the text is taken to be in order.
 */
function endsInQuotes({ end, isWhole }: ExistingText, delimiter: string): boolean {
  if (!end.includes('"')) return false;
  if (isWhole) return scanToEnd(end, delimiter).isOpen;
  const lineStart = end.search(/[\r\n]/) + 1;
  if (!lineStart) return false;
  const lines = end.slice(lineStart);
  const readings = [lines, `"\n${lines}`].map(text => scanToEnd(text, delimiter)).filter(({ isBroken }) => !isBroken);
  return readings.length > 0 && readings.every(({ isOpen }) => isOpen);
}

function scanToEnd(text: string, delimiter: string): { isOpen: boolean; isBroken: boolean } {
  const scanner = new Scanner(delimiter, true, 0);
  let isBroken = false;
  scanner.scan(`${text}\n`, record => {
    isBroken ||= record.isBroken;
    return true;
  });
  return { isOpen: !!scanner.open, isBroken: isBroken || !!scanner.open?.isBroken };
}
