// What a writer needs to know of a format. Outputs, batching, gzip and safe replacing are the same for all.
import type { Nothing } from '../kit/steps.js';

/** Turns the values of one output into text. Each method throws for a value that the format cannot hold. */
export interface Printer<T> {
  /** What follows each record, such as a line break. It is read only once the head has been printed. */
  readonly terminator: string;
  /** The text before the records. It gets the first value, or `NOTHING` if the source ended with none. */
  head?(first: T | Nothing): string;
  /** The text of one value, without its terminator. `position` counts from 1. */
  record(value: T, position: number): string;
  /** The text after `count` records. It is left out if the source fails, so that a part never looks whole. */
  tail?(count: number): string;
}
