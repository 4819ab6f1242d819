// What the numbers in the name of a rotation say about its age.

const DAY = 24 * 3600_000;

/** The only number of a name, or one that follows a whole date or a word, as in `2026-01-31.2` and `2026-01.log.2`. */
const COUNTER = /(?<=^\D*)[.\-_]?(\d{1,5})(?=\D*$)|(?<=(?:\d\D*){8}|\p{L})\.(\d{1,5})(?=\D*$)/u;

const YEAR_FIRST = /^(?<year>(19|20)\d\d)(?<month>\d\d)(?<day>\d\d)/;

/** These can be told apart only by the file's own time. */
const OTHER_DATES = [
  /^(?<day>\d\d)(?<month>\d\d)(?<year>20\d\d)/,
  /^(?<month>\d\d)(?<day>\d\d)(?<year>20\d\d)/,
  /^(?<year>\d\d)(?<month>\d\d)(?<day>\d\d)/,
  /^(?<day>\d\d)(?<month>\d\d)(?<year>\d\d)/,
  /^(?<month>\d\d)(?<day>\d\d)(?<year>\d\d)/,
];

/** A year, and then a month, a week or a day of that year. */
const YEAR_AND_PERIOD = /^(20\d\d)\d{2,3}$/;

/** A file can be named for the start of a month, and be written until its end. */
const NEAR = 35 * DAY;

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];

/** Turns `31-Jan-2026` into `31-01-2026`. */
export const withMonthNumbers = (text: string): string =>
  text.replace(/(?<!\p{L})\p{L}{3}(?=[.\-_]?\d)/gu, word => {
    const month = MONTHS.indexOf(word.toLowerCase()) + 1;
    return month ? `${month}`.padStart(2, '0') : word;
  });

export interface Stamp {
  /** The text without its counter. Files that share it differ only in that. */
  readonly base: string;
  /** Some loggers count up, and others give the oldest file the highest number. */
  readonly counter?: number;
  /** The time that a date in the name stands for. Names with the same date are in order when their text is. */
  readonly date?: number;
  /** Whether that date starts with its year, and so can be read in no other way. */
  readonly isCertain: boolean;
}

/** Reads a name that is without the log's own numbers. `modified` is the time of the file. */
export function readStamp(name: string, modified: number): Stamp {
  const text = withMonthNumbers(name);
  const match = COUNTER.exec(text);
  const counter = match ? Number(match[1] ?? match[2]) : undefined;
  const base = text.replace(COUNTER, '');
  const digits = (base.match(/\d+/g) ?? []).map(number => number.padStart(2, '0')).join('');
  const certain = dateIn(digits, YEAR_FIRST);
  if (certain !== undefined) return { base, counter, date: certain, isCertain: true };
  const unixTime = Number(digits.slice(0, 10)) * 1000;
  const distance = (date: number): number => Math.abs(date - modified);
  const [date] = [unixTime, ...OTHER_DATES.flatMap(form => dateIn(digits, form) ?? [])]
    .filter(date => distance(date) < NEAR)
    .sort((a, b) => distance(a) - distance(b));
  const year = YEAR_AND_PERIOD.exec(digits)?.[1];
  return { base, counter, date: date ?? (year ? Date.UTC(Number(year), 0) : undefined), isCertain: false };
}

function dateIn(digits: string, form: RegExp): number | undefined {
  const groups = form.exec(digits)?.groups;
  if (!groups) return undefined;
  const [year, month, day] = [groups.year.padStart(4, '20'), groups.month, groups.day].map(Number);
  return month >= 1 && month <= 12 && day >= 1 && day <= 31 ? Date.UTC(year, month - 1, day) : undefined;
}
