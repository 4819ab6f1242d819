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
