import { type Blame, faultAt } from './fault.js';
import { showPath } from './path.js';
import type { Kind, Visitor } from './scanner.js';

/** An error lists this many keys of an object, and this many characters of each. */
const MOST_LISTED = 20;
const LONGEST_LISTED = 60;

/** The most characters that JSON can spend on one, as in `\u0041`. */
const LONGEST_ESCAPE = 6;

/** A value on the way to the array. */
interface Place {
  readonly kind: Kind;
  readonly line: number;
  /** The first few keys, as an error shows them. */
  readonly listed: string[];
  /** How many keys or items have been met. */
  size: number;
}

/** Steers a scanner along a path, and has it keep the items of the array at its end. */
export class PathFollower implements Visitor {
  readonly longestKey: number;
  readonly #keys: readonly string[];
  readonly #blame: Blame;
  /** The top-level value, and then the value for each key of the path that has been found. */
  readonly #places: Place[] = [];
  /** How many of those the scanner is inside. */
  #depth = 0;
  /** Whether the value that comes next is on the path. */
  #isOnPath = true;
  #isInArray = false;

  constructor(keys: readonly string[], blame: Blame) {
    this.#keys = keys;
    this.#blame = blame;
    const longest = keys.reduce((length, key) => Math.max(length, key.length), LONGEST_LISTED);
    this.longestKey = longest * LONGEST_ESCAPE + '""'.length;
  }

  onValue(kind: Kind, line: number): 'enter' | 'keep' | 'skip' {
    if (this.#isInArray) return 'keep';
    const parent = this.#depth ? this.#places[this.#depth - 1] : undefined;
    if (parent?.kind === 'array') {
      this.#isOnPath = String(parent.size) === this.#keys[this.#depth - 1];
      parent.size++;
    }
    if (!this.#isOnPath) return 'skip';
    this.#places.push({ kind, line, listed: [], size: 0 });
    if (kind !== 'object' && kind !== 'array') return 'skip';
    this.#isInArray = kind === 'array' && this.#depth === this.#keys.length;
    this.#depth++;
    return 'enter';
  }

  onKey(key: string | undefined, line: number): void {
    const object = this.#places[this.#depth - 1];
    if (object.size < MOST_LISTED) object.listed.push(showKey(key));
    object.size++;
    this.#isOnPath = key !== undefined && key === this.#keys[this.#depth - 1];
    // `JSON.parse` would take the later value, but the items of the earlier one may have gone out already.
    if (this.#isOnPath && this.#places.length > this.#depth) {
      const fault = `repeats the key ${showKey(key)}, so the path ${showPath(this.#keys)} has more than one meaning`;
      throw faultAt(SyntaxError, this.#blame, line, fault);
    }
  }

  onLeave(): void {
    this.#isInArray = false;
    this.#depth--;
  }

  /** The document has ended, and is valid. Throws if the array was not in it. */
  end(): void {
    const keys = this.#keys;
    if (this.#places[keys.length]?.kind === 'array') return;
    const sentences = this.#places.map((place, depth) => {
      const name = depth ? `The value at ${showPath(keys.slice(0, depth))}` : 'The document';
      return `${name} is ${describePlace(place)}`;
    });
    const fault = [
      `has no array at ${keys.length ? `the path ${showPath(keys)}` : 'the top level'}`,
      ...sentences.reverse(),
      'Set the path option to where the array is',
    ];
    throw faultAt(TypeError, this.#blame, this.#places.at(-1)!.line, fault.join('. '));
  }
}

function showKey(key: string | undefined): string {
  if (key === undefined) return '(a very long key)';
  return JSON.stringify(key.length > LONGEST_LISTED ? `${key.slice(0, LONGEST_LISTED)}…` : key);
}

function describePlace({ kind, listed, size }: Place): string {
  if (kind === 'string' || kind === 'number') return `a ${kind}`;
  if (kind === 'array') return `an array of length ${size}`;
  if (kind !== 'object') return kind;
  if (!size) return 'an empty object';
  const rest = size > listed.length ? ` and ${size - listed.length} more` : '';
  return `an object with the ${size === 1 ? 'key' : 'keys'} ${listed.join(', ')}${rest}`;
}
