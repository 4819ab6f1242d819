import { describe, isDate, refuse } from '../../../base/checks.js';
import { warn } from '../../../base/warn.js';
import { escapeFormula, isFormula } from './formulas.js';
import type { ToCsvOptions } from './options.js';

/** The position that stands for the header. Rows count from 1. */
export const HEADER = 0;

export interface CellSettings {
  /** The function that the user called, for messages. */
  readonly name: string;
  /** The field of each column, for messages. */
  readonly fields: readonly (string | undefined)[];
  readonly delimiter: string;
  readonly formulas: ToCsvOptions['formulas'];
}

/** What the text of a number, a boolean or a date is made of. */
const IN_NUMBERS = /[\w.:+-]/;

/** The text in quotes, with its own quotes doubled. This loop is twice as fast as `replaceAll`. */
export function inQuotes(text: string): string {
  let cell = '"';
  let from = 0;
  for (let quote = text.indexOf('"'); quote >= 0; quote = text.indexOf('"', quote + 1)) {
    // The quote ends this piece, and starts the next one too.
    cell += text.slice(from, quote + 1);
    from = quote;
  }
  return `${cell}${text.slice(from)}"`;
}

/** A cell that ends in only a part of a long delimiter could be misread, so its first character calls for quotes. */
function reasonsForQuotes(delimiter: string): RegExp {
  const start = delimiter.charCodeAt(0).toString(16).padStart(4, '0');
  return new RegExp(`["\\r\\n\\u${start}]`);
}

/** Turns values into cells, with quotes only where they would not be read back without. */
export class CellPrinter {
  readonly #settings: CellSettings;
  readonly #needsQuotes: RegExp;
  readonly #mayQuoteNumbers: boolean;
  readonly #escapesFormulas: boolean;
  #mayWarn: boolean;

  constructor(settings: CellSettings) {
    const { delimiter, formulas } = settings;
    this.#settings = settings;
    this.#needsQuotes = reasonsForQuotes(delimiter);
    this.#mayQuoteNumbers = IN_NUMBERS.test(delimiter[0]);
    this.#escapesFormulas = formulas !== 'keep';
    this.#mayWarn = formulas === undefined;
  }

  /** The cell in the column with this `index`, from 0, of the row at `position`. */
  print(value: unknown, index: number, position: number): string {
    if (typeof value === 'string') return this.#printText(value, index, position);
    if (value === undefined || value === null) return '';
    const text = typeof value === 'number' ? `${value}` : this.#textOf(value, index, position);
    return this.#mayQuoteNumbers ? this.#quoteIfNeeded(text) : text;
  }

  #printText(text: string, index: number, position: number): string {
    if (!text.isWellFormed())
      refuse(this.#settings.name, this.#place(index, position), 'text with no lone surrogate', text.slice(0, 80));
    if (!this.#escapesFormulas || !isFormula(text)) return this.#quoteIfNeeded(text);
    if (this.#mayWarn) this.#warnOfFormula(text, index, position);
    return this.#quoteIfNeeded(escapeFormula(text));
  }

  #quoteIfNeeded(text: string): string {
    return this.#needsQuotes.test(text) ? inQuotes(text) : text;
  }

  #textOf(value: unknown, index: number, position: number): string {
    if (typeof value === 'boolean' || typeof value === 'bigint') return String(value);
    if (isDate(value) && !Number.isNaN(value.getTime())) return value.toISOString();
    const { name } = this.#settings;
    const place = this.#place(index, position);
    if (isDate(value)) throw new RangeError(`${name}: ${place} is an invalid Date`);
    return refuse(name, place, 'text, a number, a boolean, a Date or null', value);
  }

  #warnOfFormula(text: string, index: number, position: number): void {
    this.#mayWarn = false;
    const cell = `${this.#place(index, position)} is ${describe(text.slice(0, 80))}`;
    const effect = "which a spreadsheet would run as a formula, so every such cell gets a ' in front";
    const advice = "Pass formulas: 'keep' to write them as they are, or formulas: 'escape' to silence this warning";
    warn('PULLRX_CSV_FORMULA', `${this.#settings.name}: ${cell}, ${effect}. ${advice}`);
  }

  #place(index: number, position: number): string {
    if (position === HEADER) return `column ${index + 1} of the header`;
    return `column ${describe(this.#settings.fields[index] ?? index + 1)} of row ${position}`;
  }
}
