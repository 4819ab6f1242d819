// What a reader needs to know of a format. Inputs, gzip, encodings, following and positions are the same for all.
import type { MaybePromise } from '../base/promises.js';
import type { Nothing } from '../kit/steps.js';
import type { Codec } from '../text/codec.js';
import type { Origin, SplitterSettings } from '../text/splitter.js';
import type { Chunk } from './chunks.js';

/** `R` is a record as it is found in the text, and `T` is the value that the user gets. */
export interface Format<R, T = R> {
  /** Starts on one text, such as a file or one of its rotations. */
  createSplitter(text: Text): RecordSplitter<R>;
  /**
   * Gives `NOTHING` to skip a record. `line` is its number if each record is a line, and `label` is what errors call
   * the input. Without this, the records are the values.
   */
  readonly toValue?: ((record: R, line: number, label: string) => MaybePromise<T | Nothing>) | undefined;
  /**
   * For a format whose records need the head of their file, and can span lines: the number of a record's last line.
   * Its position is that of this line.
   */
  readonly lastLineOf?: ((record: R) => number) | undefined;
}

/** One text to split. */
export interface Text {
  readonly codec: Codec<Chunk>;
  readonly settings: SplitterSettings;
  readonly origin: Origin<Chunk>;
}

/** Finds the records in the chunks of one text. */
export interface RecordSplitter<R> {
  /** The error that ends the text. The records that were returned with it are still emitted. */
  readonly fault?: Error | undefined;
  /** What the start of the text says about the rest, once that is known. A later run gets it as `origin.head`. */
  readonly head?: unknown;
  /** The records that this chunk completes, in lists. The source may overwrite the chunk once they have been read. */
  push(chunk: Chunk): Iterable<R[]>;
  /** The input has ended. Returns the records that are left. */
  end(): R[];
}
