/** Where a writer puts its text. */
export interface Destination {
  /** Resolves once there is somewhere to write to. */
  readonly ready: Promise<unknown>;
  /** Resolves once the text is written. The result is false if the output has closed normally, as with `| head`. */
  write(text: string): Promise<boolean>;
  /** Finishes the output after the last write, such as by ending a stream or renaming a copy into place. */
  commit(): Promise<void>;
  /** Releases the output, and undoes what it can unless `commit` succeeded. Another call may still be pending. */
  close(): unknown;
}
