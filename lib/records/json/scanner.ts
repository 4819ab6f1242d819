// Checks a JSON document that comes in pieces, and makes no values. Each character is read once.
import { Excerpt } from './excerpt.js';
import { type Blame, faultAt } from './fault.js';
import { isWholeNumber, nextInNumber, NUMBER_START, PAST_NUMBER } from './number.js';

export type Kind = 'object' | 'array' | 'string' | 'number' | 'true' | 'false' | 'null';

/** Hears of the top-level value, and of what is directly inside each object or array that it has entered. */
export interface Visitor {
  /** Keys whose JSON text is longer than this are not kept. */
  readonly longestKey: number;
  /** A value starts. Only an object or an array can be entered. A value that is kept becomes an item. */
  onValue(kind: Kind, line: number): 'enter' | 'keep' | 'skip';
  /** `key` is `undefined` if it is too long. */
  onKey(key: string | undefined, line: number): void;
  /** The object or array that was entered last has ended. */
  onLeave(): void;
}

/** The text of a value that was kept, which is valid JSON, and the line on which it starts. */
export interface Item {
  readonly text: string;
  readonly line: number;
}

/** It bounds the scanner's memory, and the recursion that `bigInts` needs. */
const DEEPEST = 1000;

// The states between tokens are named for what comes next.
const VALUE = 0;
const VALUE_OR_CLOSE = 1;
const KEY = 2;
const KEY_OR_CLOSE = 3;
const COLON = 4;
const COMMA_OR_CLOSE = 5;
const NOTHING_MORE = 6;
// The states within a token.
const IN_STRING = 7;
const IN_ESCAPE = 8;
const IN_HEX_DIGITS = 9;
const IN_NUMBER = 10;
const IN_WORD = 11;

const TAB = 0x09;
const LF = 0x0a;
const CR = 0x0d;
const SPACE = 0x20;
const QUOTE = 0x22;
const COMMA = 0x2c;
const COLON_SIGN = 0x3a;
const BACKSLASH = 0x5c;
const CLOSE_ARRAY = 0x5d;
const CLOSE_OBJECT = 0x7d;

const isSpace = (code: number): boolean => code === SPACE || code === LF || code === CR || code === TAB;

const canFollowValue = (code: number): boolean =>
  code === COMMA || code === CLOSE_ARRAY || code === CLOSE_OBJECT || isSpace(code);

/** The kind of value that starts with this character, if any does. */
function kindOf(code: number): Kind | undefined {
  if (code === QUOTE) return 'string';
  if ((code >= 0x30 && code <= 0x39) || code === 0x2d) return 'number';
  if (code === 0x7b) return 'object';
  if (code === 0x5b) return 'array';
  if (code === 0x74) return 'true';
  if (code === 0x66) return 'false';
  return code === 0x6e ? 'null' : undefined;
}

/** `scan` and `end` throw at the first fault. The items before it can still be taken. */
export class Scanner {
  /** The line that has been reached. */
  line = 1;
  readonly #visitor: Visitor;
  readonly #maximumItemLength: number;
  readonly #blame: Blame;
  #state = VALUE;
  /** For each object or array that is open, the code of the character that will close it. */
  readonly #closers: number[] = [];
  /** How many of those the visitor has entered. They are the outermost ones. */
  #entered = 0;

  #isKey = false;
  #numberState = NUMBER_START;
  #word = '';
  /** The characters that a word or the digits of a `\u` escape still lack. */
  #lacking = 0;

  readonly #key = new Excerpt();
  readonly #item = new Excerpt();
  #itemLine = 0;
  #items: Item[] = [];

  /** Where the current line starts, as an offset in the current piece. It is negative if that is in an earlier one. */
  #lineStart = 0;
  #lineStartsAfterCarriageReturn = false;

  constructor(visitor: Visitor, maximumItemLength: number, blame: Blame) {
    this.#visitor = visitor;
    this.#maximumItemLength = maximumItemLength;
    this.#blame = blame;
  }

  scan(piece: string): void {
    for (let at = 0; at < piece.length;) {
      const state = this.#state;
      if (state < IN_STRING) at = this.#readBetweenTokens(piece, at);
      else if (state === IN_STRING) at = this.#readString(piece, at);
      else if (state === IN_NUMBER) at = this.#readNumber(piece, at);
      else if (state === IN_WORD) at = this.#readLetter(piece, at);
      else at = this.#readEscape(piece, at);
    }
    this.#checkItemLength(piece.length);
    this.#key.carry(piece);
    this.#item.carry(piece);
    this.#lineStart -= piece.length;
  }

  /** The input has ended. */
  end(): void {
    const isAtTop = !this.#closers.length;
    // Only a number that is the whole document can end with the input. Any other may have lost digits.
    const isLoneNumber = isAtTop && this.#state === IN_NUMBER && isWholeNumber(this.#numberState);
    if (this.#state === NOTHING_MORE || isLoneNumber) return;
    const fault =
      isAtTop && this.#state === VALUE
        ? 'is not valid JSON: the input is empty'
        : `is not valid JSON: the document is cut short at column ${this.#columnOf(0)}. Expected ${this.#expected()}`;
    throw faultAt(SyntaxError, this.#blame, this.line, fault);
  }

  /** The items that have been completed since the last call. */
  takeItems(): Item[] {
    const items = this.#items;
    this.#items = [];
    return items;
  }

  // Each method that reads starts at the offset `at`, and returns the offset at which to go on.

  #readBetweenTokens(piece: string, at: number): number {
    const code = piece.charCodeAt(at);
    if (code <= SPACE && isSpace(code)) return this.#readSpace(piece, at);
    const state = this.#state;
    if (state === VALUE) return this.#startValue(piece, at, code);
    if (state === COLON && code === COLON_SIGN) {
      this.#state = VALUE;
      return at + 1;
    }
    if (state === COMMA_OR_CLOSE && code === COMMA) {
      this.#state = this.#closer() === CLOSE_ARRAY ? VALUE : KEY;
      return at + 1;
    }
    if ((state === KEY || state === KEY_OR_CLOSE) && code === QUOTE) return this.#startKey(piece, at);
    const canClose = state === COMMA_OR_CLOSE || state === VALUE_OR_CLOSE || state === KEY_OR_CLOSE;
    if (canClose && code === this.#closer()) return this.#close(piece, at);
    return state === VALUE_OR_CLOSE ? this.#startValue(piece, at, code) : this.#refuse(piece, at);
  }

  /** A string cannot hold a line break, so this is the only place that counts lines. */
  #readSpace(piece: string, at: number): number {
    for (; at < piece.length; at++) {
      const code = piece.charCodeAt(at);
      if (code === SPACE || code === TAB) continue;
      if (code !== LF && code !== CR) break;
      const completesCrLf = code === LF && this.#lineStartsAfterCarriageReturn && at === this.#lineStart;
      if (!completesCrLf) this.line++;
      this.#lineStart = at + 1;
      this.#lineStartsAfterCarriageReturn = code === CR;
    }
    return at;
  }

  #startKey(piece: string, at: number): number {
    if (this.#isVisible()) this.#key.open(at, this.#visitor.longestKey);
    this.#isKey = true;
    this.#state = IN_STRING;
    return this.#readString(piece, at + 1);
  }

  #startValue(piece: string, at: number, code: number): number {
    const kind = kindOf(code) ?? this.#refuse(piece, at);
    if (this.#isVisible()) this.#visit(kind, at);
    switch (kind) {
      case 'string':
        this.#isKey = false;
        this.#state = IN_STRING;
        return this.#readString(piece, at + 1);
      case 'number':
        this.#numberState = NUMBER_START;
        this.#state = IN_NUMBER;
        return this.#readNumber(piece, at);
      case 'object':
        return this.#open(at, CLOSE_OBJECT, KEY_OR_CLOSE);
      case 'array':
        return this.#open(at, CLOSE_ARRAY, VALUE_OR_CLOSE);
      default:
        this.#word = kind;
        this.#lacking = kind.length - 1;
        this.#state = IN_WORD;
        return at + 1;
    }
  }

  #visit(kind: Kind, at: number): void {
    const choice = this.#visitor.onValue(kind, this.line);
    if (choice === 'enter') this.#entered++;
    if (choice !== 'keep') return;
    this.#item.open(at, this.#maximumItemLength);
    this.#itemLine = this.line;
  }

  #open(at: number, closer: number, state: number): number {
    if (this.#closers.length === DEEPEST) {
      this.#checkItemLength(at);
      throw faultAt(
        RangeError,
        this.#blame,
        this.line,
        `nests objects and arrays deeper than the limit of ${DEEPEST} levels`,
      );
    }
    this.#closers.push(closer);
    this.#state = state;
    return at + 1;
  }

  #close(piece: string, at: number): number {
    if (this.#isVisible()) {
      this.#entered--;
      this.#visitor.onLeave();
    }
    this.#closers.pop();
    return this.#endValue(piece, at + 1);
  }

  #readString(piece: string, at: number): number {
    for (; at < piece.length; at++) {
      const code = piece.charCodeAt(at);
      if (code === QUOTE) return this.#isKey ? this.#endKey(piece, at + 1) : this.#endValue(piece, at + 1);
      if (code === BACKSLASH) {
        this.#state = IN_ESCAPE;
        return at + 1;
      }
      if (code < SPACE) this.#refuse(piece, at);
    }
    return at;
  }

  #readEscape(piece: string, at: number): number {
    const character = piece[at];
    if (this.#state === IN_HEX_DIGITS) {
      if (!'0123456789abcdefABCDEF'.includes(character)) this.#refuse(piece, at);
      this.#lacking--;
      if (!this.#lacking) this.#state = IN_STRING;
    } else if (character === 'u') {
      this.#lacking = 4;
      this.#state = IN_HEX_DIGITS;
    } else {
      if (!'"\\/bfnrt'.includes(character)) this.#refuse(piece, at);
      this.#state = IN_STRING;
    }
    return at + 1;
  }

  #readNumber(piece: string, at: number): number {
    let state = this.#numberState;
    for (; at < piece.length; at++) {
      const next = nextInNumber(state, piece.charCodeAt(at));
      if (next === PAST_NUMBER) break;
      state = next;
    }
    this.#numberState = state;
    if (at === piece.length) return at;
    // The start of a bad number, such as the 0 of 012, must not become an item.
    if (!isWholeNumber(state) || !canFollowValue(piece.charCodeAt(at))) this.#refuse(piece, at);
    return this.#endValue(piece, at);
  }

  #readLetter(piece: string, at: number): number {
    if (piece.charCodeAt(at) !== this.#word.charCodeAt(this.#word.length - this.#lacking)) this.#refuse(piece, at);
    this.#lacking--;
    return this.#lacking ? at + 1 : this.#endValue(piece, at + 1);
  }

  #endKey(piece: string, end: number): number {
    this.#state = COLON;
    if (this.#isVisible()) {
      const text = this.#key.close(piece, end);
      this.#visitor.onKey(text === undefined ? undefined : (JSON.parse(text) as string), this.line);
    }
    return end;
  }

  #endValue(piece: string, end: number): number {
    this.#state = this.#closers.length ? COMMA_OR_CLOSE : NOTHING_MORE;
    if (this.#isVisible() && this.#item.isOpen) {
      this.#checkItemLength(end);
      this.#items.push({ text: this.#item.close(piece, end)!, line: this.#itemLine });
    }
    return end;
  }

  #closer(): number {
    return this.#closers[this.#closers.length - 1];
  }

  /** Whether the visitor has entered everything that is open. */
  #isVisible(): boolean {
    return this.#closers.length === this.#entered;
  }

  /** This comes before any other fault too, as it would have if the piece had ended there. */
  #checkItemLength(end: number): void {
    if (!this.#item.isTooLong(end)) return;
    const limit = this.#maximumItemLength;
    const fault = `starts an item that is longer than the maximumItemLength option allows (${limit})`;
    throw faultAt(RangeError, this.#blame, this.#itemLine, fault);
  }

  /** Throws the error for a character that cannot come here. */
  #refuse(piece: string, at: number): never {
    this.#checkItemLength(at);
    const code = piece.charCodeAt(at);
    const found = `expected ${this.#expected()} at column ${this.#columnOf(at)}, got ${showCharacter(code)}`;
    throw faultAt(SyntaxError, this.#blame, this.line, `is not valid JSON: ${found}${this.#hintFor(code, at)}`);
  }

  #expected(): string {
    const closer = showCharacter(this.#closer() ?? CLOSE_ARRAY);
    const expectations: Record<number, string> = {
      [VALUE]: 'a value',
      [VALUE_OR_CLOSE]: `a value or ${closer}`,
      [KEY]: 'a key in double quotes',
      [KEY_OR_CLOSE]: `a key in double quotes or ${closer}`,
      [COLON]: "':'",
      [COMMA_OR_CLOSE]: `',' or ${closer}`,
      [NOTHING_MORE]: 'the end of the document',
      [IN_STRING]: 'the rest of a string',
      [IN_ESCAPE]: 'an escape such as \\n',
      [IN_HEX_DIGITS]: 'a hexadecimal digit',
      [IN_NUMBER]: isWholeNumber(this.#numberState) ? 'the end of a number' : 'a digit',
      [IN_WORD]: `the rest of ${this.#word}`,
    };
    return expectations[this.#state];
  }

  #hintFor(code: number, at: number): string {
    if (this.#state === NOTHING_MORE && kindOf(code)) return '. If each line is a value, read it with jsonLines';
    if (code === 0 && this.line === 1 && this.#columnOf(at) <= 2)
      return ". If it is UTF-16 with no byte-order mark, set the encoding option, such as 'utf-16le'";
    return '';
  }

  #columnOf(at: number): number {
    return at - this.#lineStart + 1;
  }
}

/** Any character that is not visible ASCII is shown by its number, since it may look like another or like nothing. */
const showCharacter = (code: number): string =>
  code > SPACE && code < 0x7f
    ? `'${String.fromCharCode(code)}'`
    : `U+${code.toString(16).toUpperCase().padStart(4, '0')}`;
