// Which names belong to a log. Some are rotations by convention, as `app.log.1` is. Any other scheme is learnt from an
// example: the name that one of the log's files is known to have now.
import { basename, dirname, extname } from 'node:path';
import { withMonthNumbers } from './stamp.js';

const COMPRESSED = /\.(gz|bz2|xz|zst|zip)$/;
const NUMBER = /^[.\-_]\d{1,5}$/;
const DATE = /^[.\-_]\d[\d.\-_:T]{4,}\d[A-Z]{0,2}$/;
const LEADING_DATE = /^(19|20)\d\d[.\-_]?\d\d[.\-_]?\d\d[\d.\-_:T]*[.\-_]$/;

/** Where the numbers begin that change from one file of a series to the next: at a date, or else at the last number. */
const FIRST_DATE = /(?<!\d)(\d{6}|(19|20)\d\d|\d\d[.\-_]\d\d[.\-_]\d\d)/;
const LAST_NUMBER = /\d+\D*$/;

/** A name for the one older file that is kept. No later rotation has another word in its place. */
const SET_ASIDE = /^\D*\b(old|bak|backup|prev|previous|last|orig|saved?)\b\D*$/i;

/** Stands for the log's own name within the name of another file. No file name has this character. */
const LOG = '/';

export const isCompressed = (path: string): boolean => COMPRESSED.test(path);

export const withoutCompression = (path: string): string => path.replace(COMPRESSED, '');

const plainName = (path: string): string => withoutCompression(basename(path));

function stemOf(log: string): string {
  const base = withoutCompression(log);
  return base.slice(0, base.length - extname(base).length);
}

/** The files that are named by one scheme. */
export interface Series {
  /** Whether a name differs from the example in its numbers alone. */
  includes(path: string): boolean;
  /** Whether it differs in words that may be dates or ids too, as `app.log.Tue` does from `app.log.Mon`. */
  resembles(path: string): boolean;
}

/** The names of the files around one log. */
export class RotationNames {
  /** The log's path, and that of its target if it is a symbolic link. Either may be the one that is rotated. */
  readonly #logs: readonly string[];
  readonly #target: string | undefined;
  readonly #firstWord: string;
  /** The series of the link's target, if its name has a number. */
  readonly #parts: Series | undefined;
  /** A search asks about each name many times. */
  readonly #additions = new Map<string, Additions[]>();

  constructor(path: string, target: string | undefined) {
    this.#logs = target ? [target, path] : [path];
    this.#target = target;
    this.#firstWord = /^\p{L}*/u.exec(basename(target ?? ''))![0];
    this.#parts = target && /\d/.test(basename(target)) ? this.seriesOf(target) : undefined;
  }

  get folders(): string[] {
    return [...new Set(this.#logs.map(log => dirname(log)))];
  }

  /** Whether the name has the log's stem, or the first word of its link's target. */
  isRelated(path: string): boolean {
    const name = basename(path);
    const isLikeTarget = !!this.#target && dirname(this.#target) === dirname(path) && name.includes(this.#firstWord);
    return isLikeTarget || this.#logsBeside(path).some(log => name.includes(stemOf(log)));
  }

  /** Whether the name adds a number to all of the log's, as `app.log.1.old` does and `app.log.bak` does not. */
  extendsLogByNumber(path: string): boolean {
    return this.#additionsIn(path).some(({ before, middle, after }) => !before && !middle && /[.\-_]\d/.test(after));
  }

  /** Whether the name is that of a rotation by convention, such as `app.log.1.gz` or `app-2026-01-31.log`. */
  isRotation(path: string): boolean {
    return this.#additionsIn(path).some(isConventional);
  }

  /** Whether the name starts with all of the log's, as `app.log.old` does. */
  extendsLog(path: string): boolean {
    return this.#additionsIn(path).some(({ before, middle }) => !before && !middle);
  }

  /** Whether the name differs from the log's in numbers alone, as `app-2.log` does. That may be another log. */
  isNumbered(path: string): boolean {
    const hasOnlyNumbers = ({ before, middle, after }: Additions): boolean => !/\p{L}/u.test(before + middle + after);
    return this.#additionsIn(path).some(hasOnlyNumbers) || this.isPart(path);
  }

  /**
   * Whether the log is a link, and the name is of one series with its target. A logger that renames nothing writes
   * such parts, as `app.1.log` and `app.2.log`, and moves the link from each to the next.
   */
  isPart(path: string): boolean {
    return !!this.#parts?.includes(path);
  }

  /** Whether the name is the log's with other numbers in place of its own. */
  isShapedLikeLog(path: string): boolean {
    return this.#logsBeside(path).some(log => shapeOf(withoutCompression(log)) === shapeOf(plainName(path)));
  }

  /** Whether a file of the log with this name shows that the link was moved, and not that its target was renamed. */
  showsMovingLink(example: string): boolean {
    const target = this.#target;
    return !!target && dirname(example) === dirname(target) && !additionsTo(basename(target), plainName(example));
  }

  /** The name with a plain word in place of the log's own, whose numbers say nothing about the order of rotations. */
  stampOf(path: string): string {
    const additions = this.#additionsIn(path);
    const found = additions.find(isConventional) ?? additions.at(0);
    return found ? `${found.before}${found.middle}log${found.after}` : plainName(path);
  }

  /** As `stampOf`, for a part. */
  stampOfPart(path: string): string {
    return plainName(path).slice(fixedStart(plainName(this.#target!), plainName(this.#target!)).length);
  }

  seriesOf(example: string): Series {
    const masked = this.#maskFor(example);
    const model = masked(example);
    const extension = extname(plainName(this.#logs[0]));
    const hasWords = model.includes(LOG) && /\p{L}/u.test(model.replace(extension, '').replace(/\dT\d/, ''));
    const outlineOf = (name: string): string =>
      hasWords ? name.replace(extension, LOG).replace(/[\p{L}\d]+/gu, 'w') : name.replace(/[\da-f]/g, '0');
    const isBeside = (path: string): boolean => dirname(path) === dirname(example);
    return {
      includes: path => isBeside(path) && shapeOf(masked(path)) === shapeOf(model),
      resembles: path => !SET_ASIDE.test(model) && isBeside(path) && outlineOf(masked(path)) === outlineOf(model),
    };
  }

  /** Gives a function that puts `LOG` in place of the part of a name that every file of the series must have. */
  #maskFor(example: string): (path: string) => string {
    const isMoving = example === this.#target || this.showsMovingLink(example);
    const log = withoutCompression(this.#logsBeside(example)[0] ?? '');
    const fixed = isMoving ? fixedStart(plainName(example), log) : stemOf(log);
    return path => (fixed ? plainName(path).replace(fixed, LOG) : plainName(path));
  }

  #logsBeside(path: string): string[] {
    return this.#logs.filter(log => dirname(log) === dirname(path)).map(log => basename(log));
  }

  #additionsIn(path: string): Additions[] {
    const additions =
      this.#additions.get(path) ?? this.#logsBeside(path).flatMap(log => additionsTo(log, plainName(path)) ?? []);
    this.#additions.set(path, additions);
    return additions;
  }
}

/** What a name has before the log's stem, between the stem and the extension, and after the extension. */
interface Additions {
  readonly before: string;
  readonly middle: string;
  readonly after: string;
}

function additionsTo(log: string, name: string): Additions | undefined {
  const base = withoutCompression(log);
  // A log that is itself compressed keeps that ending in the middle, as in `app.log.gz.1`.
  const whole = [log, base].find(start => name.startsWith(start));
  if (whole) return { before: '', middle: '', after: name.slice(whole.length) };
  const extension = extname(base);
  const stem = stemOf(base);
  const stemAt = name.indexOf(stem);
  const extensionAt = name.lastIndexOf(extension);
  if (stemAt < 0 || extensionAt < stemAt + stem.length) return undefined;
  return {
    before: name.slice(0, stemAt),
    middle: name.slice(stemAt + stem.length, extensionAt),
    after: name.slice(extensionAt + extension.length),
  };
}

function isConventional({ before, middle, after }: Additions): boolean {
  if (before) return LEADING_DATE.test(before) && !middle && !after;
  if (!middle) return NUMBER.test(after) || DATE.test(after);
  // `worker-2.log` is more likely the log of another worker, or of another process id, than a rotation of `worker.log`.
  if (NUMBER.test(middle)) return middle.startsWith('.') && !after;
  return DATE.test(middle) && !/^.\d{1,7}$/.test(middle) && (!after || NUMBER.test(after));
}

/** The start that the files behind a moving link share, going by one of them and by the link's present target. */
function fixedStart(name: string, target: string): string {
  const words = name.match(/\p{L}+|\d+|./gu) ?? [];
  const changesAt = (FIRST_DATE.exec(target) ?? LAST_NUMBER.exec(target))?.index ?? target.length;
  let fixed = '';
  for (const word of target.slice(0, changesAt).match(/\p{L}+|\d+|./gu) ?? []) {
    if (word !== words.shift()) break;
    fixed += word;
  }
  return fixed;
}

/** A name without its numbers, apart from whether they are long enough for a date. A last `.1` may be there or not. */
const shapeOf = (name: string): string =>
  withMonthNumbers(name)
    .replace(/(?<=\p{L})\.\d{1,5}$/u, '')
    .replace(/\d+([.\-_:T]\d+)*/g, numbers => (numbers.replace(/\D/g, '').length > 5 ? 'date' : 'number'));
