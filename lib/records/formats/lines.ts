import { EACH_LINE, type Line } from '../../text/assembler.js';
import { LineSplitter } from '../../text/line-splitter.js';
import { SeparatorSplitter } from '../../text/separator-splitter.js';
import type { Format, RecordSplitter, Text } from '../format.js';

export function splitterOfLines(
  { codec, settings, origin }: Text,
  separator: string | undefined,
): RecordSplitter<Line> {
  if (separator) return new SeparatorSplitter(codec, settings, origin, EACH_LINE, separator);
  return new LineSplitter(codec, settings, origin, EACH_LINE);
}

/** Only a reader with `onInvalid` makes lines that are not strings, and `lines` has no such option. */
export const linesFormat = (separator: string | undefined): Format<string> => ({
  createSplitter: text => splitterOfLines(text, separator) as RecordSplitter<string>,
});
