import { refuse } from '../base/checks.js';
import type { Codec } from '../text/codec.js';
import type { SplitterSettings } from '../text/splitter.js';
import type { LinesOptions } from './options.js';

/** The options that a reader looks at, whatever its format. */
export interface ReadOptions extends LinesOptions {
  readonly onInvalid?: unknown;
}

/** The checked options of one call of a reader, and the words for its errors. */
export interface ReadSettings extends Omit<SplitterSettings, 'rejectsZeros'> {
  /** The function that the user called. */
  readonly name: string;
  readonly encoding: string | undefined;
  readonly separator: string | undefined;
  readonly follow: boolean;
  /** Gives the codec for an encoding's label. Each entry has its own way. */
  readonly loadCodec: (label: string) => Codec<Uint8Array>;
}

type Unlabelled = Omit<ReadSettings, 'attempted' | 'blame'>;

/** Half the length of V8's longest string, which leaves room for the chunk that passes the limit. */
const LONGEST_TEXT = 2 ** 28 - 12;

/** The limit in force for an option such as `maximumLineLength`. */
export const lengthLimit = (option = 64 * 2 ** 20): number => Math.min(option, LONGEST_TEXT);

/** The settings that come straight from the options. */
export function settingsFrom(name: string, options: ReadOptions): Omit<Unlabelled, 'follow' | 'loadCodec'> {
  const { encoding, separator, onInvalid } = options;
  // With `onInvalid`, a line that does not decode must reach the format, rather than end the stream.
  const undecodable = options.undecodable === 'replace' ? 'replace' : onInvalid ? 'report' : 'error';
  if (separator === '') refuse(name, 'separator', 'one character or more', separator, RangeError);
  return { name, encoding, separator, undecodable, maximumLineLength: lengthLimit(options.maximumLineLength) };
}

/** The message of an error about a line, such as "lines: line 3 of app.log " followed by `fault`. */
export const blameLine = (name: string, label: string, line: number, fault: string): string =>
  `${name}: line ${line} of ${label} ${fault}`;

/** Adds the words for errors about the input that is called `label`. */
export const settingsFor = (settings: Unlabelled, label: string): ReadSettings => ({
  ...settings,
  attempted: `${settings.name}: cannot read ${label}`,
  blame: (line, fault) => blameLine(settings.name, label, line, fault),
});
