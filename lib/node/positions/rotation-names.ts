// What the name of a file says about its place among the rotations of a log.
import { extname } from 'node:path';

const COMPRESSED = /\.(gz|bz2|xz|zst|zip)$/;
const NUMBER = /^[.\-_](\d{1,5})$/;
const DATE = /^[.\-_](\d[\d.\-_:T]{4,}\d[A-Z]{0,2})$/;

/** A date that starts with its year, or a Unix time. Such dates are in order when their text is. */
const SORTABLE_DATE = /^((19|20)\d\d|\d{10})/;

/** A counter after a whole date, as in `2026-01-31.2`. Some loggers count up and some down, so it gives no order. */
const COUNTER = /(?<=(\d\D*){8})\.\d{1,3}$/;

export interface RotationName {
  /** The name without an ending such as `.gz`. */
  readonly plain: string;
  /** With `'other'`, as for `app.log.bak`, the file need not be a rotation at all. */
  readonly scheme: 'number' | 'sortable date' | 'date' | 'other';
  /** The number or the date. */
  readonly stamp: string;
}

/**
 * For the log `app.log`, reads names like `app.log.1.gz` and `app-2026-01-31.log`. Gives `undefined` for a stranger.
 */
export function rotationName(log: string, name: string): RotationName | undefined {
  const plain = name.replace(COMPRESSED, '');
  const base = log.replace(COMPRESSED, '');
  const extension = extname(base);
  const stem = base.slice(0, base.length - extension.length);
  // A log that is itself compressed keeps that ending in the middle, as in `app.log.gz.1`.
  const prefix = [log, base].find(start => plain.startsWith(start));
  if (prefix) return { plain, ...schemeOf(plain.slice(prefix.length)) };
  if (!plain.startsWith(stem) || !plain.endsWith(extension)) return undefined;
  const middle = plain.slice(stem.length, plain.length - extension.length);
  const { scheme, stamp } = schemeOf(middle);
  // `worker-2.log` is more likely the log of another worker, or of another process id, than a rotation of `worker.log`.
  const isRotation = scheme === 'number' ? middle.startsWith('.') : scheme !== 'other' && !/^\d{1,7}$/.test(stamp);
  return isRotation ? { plain, scheme, stamp } : undefined;
}

function schemeOf(suffix: string): Omit<RotationName, 'plain'> {
  const number = NUMBER.exec(suffix)?.[1];
  if (number) return { scheme: 'number', stamp: number };
  const date = DATE.exec(suffix)?.[1];
  if (date) return { scheme: SORTABLE_DATE.test(date) ? 'sortable date' : 'date', stamp: date.replace(COUNTER, '') };
  return { scheme: 'other', stamp: '' };
}

/**
 * Sorts rotations, oldest first, and leaves out those of the scheme `'other'`. Names decide wherever they can, since
 * compressing or copying a file can change the time at which it was modified.
 */
export function oldestFirst<T extends RotationName & { readonly modified: number }>(rotations: readonly T[]): T[] {
  const byTime = (a: T, b: T): number => a.modified - b.modified;
  const byStamp = (a: T, b: T): number => a.stamp.localeCompare(b.stamp, 'en', { numeric: true });
  const inScheme = (scheme: RotationName['scheme']): T[] => rotations.filter(rotation => rotation.scheme === scheme);
  const schemes = [
    inScheme('number').sort((a, b) => byStamp(b, a) || byTime(a, b)),
    inScheme('sortable date').sort((a, b) => byStamp(a, b) || byTime(a, b)),
    inScheme('date').sort((a, b) => byTime(a, b) || byStamp(a, b)),
  ];
  const sorted: T[] = [];
  for (;;) {
    const [oldest] = schemes.filter(list => list.length).sort((a, b) => byTime(a[0], b[0]));
    if (!oldest) return sorted;
    sorted.push(oldest.shift()!);
  }
}

/** Whether two names differ in their numbers alone, as `app.log.1.old` and `app.log.2.old` do. */
export const areAlike = (a: RotationName, b: RotationName): boolean =>
  a.plain.replace(/\d+/g, '0') === b.plain.replace(/\d+/g, '0');

/** The highest number that is missing between the first numbered rotation in `sorted` and the live file. */
export function missingNumber(sorted: readonly RotationName[]): number | undefined {
  const numbers = sorted.filter(({ scheme }) => scheme === 'number').map(({ stamp }) => Number(stamp));
  return numbers.map(number => number - 1).find(below => below > 0 && !numbers.includes(below));
}
