import type { SplitterSettings } from '../../text/splitter.js';

/** The checked options of one call of `lines` or `jsonLines`, and the words for its errors. */
export interface ReadSettings extends Omit<SplitterSettings, 'rejectsZeros'> {
  /** The function that the user called. */
  readonly name: string;
  /** How an error about the whole input starts, such as "lines: cannot read app.log". */
  readonly attempted: string;
  readonly encoding: string | undefined;
  readonly separator: string | undefined;
  readonly follow: boolean;
}

/** The message of an error about a line, such as "lines: line 3 of app.log " followed by `fault`. */
export const blameLine = (name: string, label: string, line: number, fault: string): string =>
  `${name}: line ${line} of ${label} ${fault}`;

/** Adds the words for errors about the input that is called `label`. */
export const settingsFor = (settings: Omit<ReadSettings, 'attempted' | 'blame'>, label: string): ReadSettings => ({
  ...settings,
  attempted: `${settings.name}: cannot read ${label}`,
  blame: (line, fault) => blameLine(settings.name, label, line, fault),
});
