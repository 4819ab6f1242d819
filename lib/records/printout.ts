import { type Nothing, NOTHING } from '../kit/steps.js';
import type { ExistingText, Printer } from './printer.js';

/** Calls a printer in order for one output: its head once, then each record, and then its tail. */
export class Printout<T> {
  readonly #printer: Printer<T>;
  #count = 0;
  #hasHead = false;

  constructor(printer: Printer<T>) {
    this.#printer = printer;
  }

  /** The head and the first record, for an output that may hold text already. This call can be left out. */
  begin(first: T | Nothing, existing: ExistingText | undefined): string {
    const head = this.#head(first, existing);
    return first === NOTHING ? head : head + this.join([this.next(first)]);
  }

  /** The record of the next value, without its terminator. It has the head in front, if that is still due. */
  next(value: T): string {
    const position = ++this.#count;
    if (this.#hasHead) return this.#printer.record(value, position);
    return this.#head(value) + this.#printer.record(value, position);
  }

  /** The text of one or more results of `next`. */
  join(records: string[]): string {
    const { terminator } = this.#printer;
    return records.join(terminator) + terminator;
  }

  /** The text that completes the output, once the source has ended normally. It may be empty. */
  end(): string {
    const head = this.#hasHead ? '' : this.#head(NOTHING);
    return head + (this.#printer.tail?.(this.#count) ?? '');
  }

  #head(first: T | Nothing, existing?: ExistingText): string {
    this.#hasHead = true;
    return this.#printer.head?.(first, existing) ?? '';
  }
}
