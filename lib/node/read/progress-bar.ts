import { now } from '../../base/host.js';
import type { Resource } from '../../kit/scope.js';

/** Returns to the start of the line, and erases it. */
const CLEAR_LINE = '\r\x1b[2K';
const BAR_LENGTH = 20;
const UNITS = ['B', 'kB', 'MB', 'GB', 'TB'];

interface Terminal {
  readonly columns?: number;
  write(text: string): unknown;
}

interface Figures {
  readonly bytes: number;
  readonly total: number | undefined;
  readonly count: number;
  readonly done: boolean;
}

/** One line of a terminal, such as `[#####---------------] 25% 12.5 MB 80,000 read 4.2 MB/s 0:09 left`. */
export class ProgressBar implements Resource {
  readonly #terminal: Terminal;
  readonly #startedAt = now();
  /** The rate is taken since the first report, because a run with `after` begins by skipping bytes. */
  #first?: { at: number; bytes: number };
  #isDrawn = false;

  constructor(terminal: Terminal) {
    this.#terminal = terminal;
  }

  draw({ bytes, total, count, done }: Figures): void {
    const at = now();
    const since = this.#first ?? { at: this.#startedAt, bytes: 0 };
    this.#first ??= { at, bytes };
    const rate = ((bytes - since.bytes) * 1000) / Math.max(at - since.at, 1);
    const parts = [sizeText(bytes), `${count.toLocaleString('en-US')} read`, `${sizeText(rate)}/s`];
    if (total) parts.unshift(barText(Math.min(bytes / total, 1)));
    if (done) parts.push(`done in ${timeText((at - this.#startedAt) / 1000)}`);
    else if (total && rate) parts.push(`${timeText(Math.max(total - bytes, 0) / rate)} left`);
    // A line that wrapped could not be erased.
    this.#terminal.write(CLEAR_LINE + parts.join('  ').slice(0, (this.#terminal.columns || 80) - 1));
    this.#isDrawn = true;
  }

  /** Ends the line, so that what is printed next, such as an error, has its own. */
  close(): void {
    if (this.#isDrawn) this.#terminal.write('\n');
  }
}

function barText(fraction: number): string {
  const bar = '#'.repeat(Math.floor(fraction * BAR_LENGTH)).padEnd(BAR_LENGTH, '-');
  return `[${bar}] ${Math.floor(fraction * 100)}%`;
}

function sizeText(bytes: number): string {
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), UNITS.length - 1);
  return `${(bytes / 1000 ** power).toFixed(power ? 1 : 0)} ${UNITS[power]}`;
}

function timeText(seconds: number): string {
  const whole = Math.round(seconds);
  return `${Math.floor(whole / 60)}:${`${whole % 60}`.padStart(2, '0')}`;
}
