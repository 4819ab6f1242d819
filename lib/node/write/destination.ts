import type { ExistingText } from '../../records/printer.js';

/** Gives the first text to write, which may be empty. `existing` is `undefined` unless there is text to append to. */
export type PrintFirst = (existing: ExistingText | undefined) => string;

/** Where a writer puts its text. */
export interface Destination {
  /** Resolves once there is somewhere to write to. */
  readonly ready: Promise<unknown>;
  /** Resolves once the text is written. The result is false if the output has closed normally, as with `| head`. */
  write(text: string): Promise<boolean>;
  /** A first `write`, for text that depends on what is there already. No append of this process comes in between. */
  writeFirst(print: PrintFirst): Promise<boolean>;
  /** Finishes the output after the last write, such as by ending a stream or renaming a copy into place. */
  commit(): Promise<void>;
  /** Releases the output, and undoes what it can unless `commit` succeeded. Another call may still be pending. */
  close(): unknown;
}
