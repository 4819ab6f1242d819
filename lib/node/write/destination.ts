/** Where `writeLines` puts its text. */
export interface Destination {
  /** Resolves once there is somewhere to write to. */
  readonly ready: Promise<unknown>;
  /** Resolves when the text is written, to `false` if nobody is listening any more. */
  write(text: string): Promise<boolean>;
  /** Makes all that was written final. */
  commit(): Promise<void>;
  /** Lets go, and undoes what it can unless `commit` has succeeded. May be called in the middle of any other call. */
  close(): unknown;
}
