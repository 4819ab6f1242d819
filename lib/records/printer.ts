// What a writer needs to know of a format. Outputs, batching, gzip and safe replacing are the same for all.
import type { Nothing } from '../kit/steps.js';

/** Turns the values of one output into text. Each method throws for a value that the format cannot hold. */
export interface Printer<T> {
  /** What follows each record, such as a line break. It is read only once the head has been printed. */
  readonly terminator: string;
  /** Whether `head` needs the text that it is appended to. It must then end that text's last line, if that is open. */
  readonly readsExisting?: boolean;
  /** The text before the records. It gets the first value, or `NOTHING` if the source ended with none. */
  head?(first: T | Nothing, existing?: ExistingText): string;
  /** The text of one value, without its terminator. `position` counts from 1. */
  record(value: T, position: number): string;
  /** The text after `count` records. It is left out if the source fails, so that a part never looks whole. */
  tail?(count: number): string;
}

/** The two ends of the text that an output holds already, without its byte-order mark. */
export interface ExistingText {
  /** What errors call the output. */
  readonly label: string;
  readonly start: string;
  readonly end: string;
  /** Whether `start` and `end` are each all of the text. Otherwise they are cut anywhere, after 64 KiB or more. */
  readonly isWhole: boolean;
}
