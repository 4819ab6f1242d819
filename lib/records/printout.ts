import { NOTHING } from '../kit/steps.js';
import type { Printer } from './printer.js';

/** Calls a printer in order for one output: its head once, then each record, and then its tail. */
export class Printout<T> {
  readonly #printer: Printer<T>;
  #count = 0;

  constructor(printer: Printer<T>) {
    this.#printer = printer;
  }

  /** The record of the next value, without its terminator. The first one has the head in front. */
  next(value: T): string {
    const position = ++this.#count;
    if (position > 1) return this.#printer.record(value, position);
    return (this.#printer.head?.(value) ?? '') + this.#printer.record(value, position);
  }

  /** The text of one or more results of `next`. */
  join(records: string[]): string {
    const { terminator } = this.#printer;
    return records.join(terminator) + terminator;
  }

  /** The text that completes the output, once the source has ended normally. It may be empty. */
  end(): string {
    const head = this.#count ? '' : (this.#printer.head?.(NOTHING) ?? '');
    return head + (this.#printer.tail?.(this.#count) ?? '');
  }
}
