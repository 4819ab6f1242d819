import { DONE, failure, type Outcome } from '../../base/outcome.js';
import { Periodic } from '../../base/periodic.js';
import { attempt } from '../../base/promises.js';
import { type Feed, relay, type Wake } from '../../engine/feed.js';
import { type End, END, isMark, type Wait, WAIT, whenEmpty } from '../../engine/marks.js';
import { drains, type Meter, type Recipe, type RunContext, view } from '../../engine/recipe.js';
import { Run } from '../../engine/run.js';

/** What an operator that only watches does in one run. */
export interface Watcher {
  /** Measures the stages upstream. By default, any `monitor` downstream does. */
  readonly meter?: Meter;
  /** Called on each interval, and once more with the input's `outcome`. A promise is awaited. */
  report(count: number, outcome?: Outcome): unknown;
}

/**
 * `input`, with reports on the side. Readers cannot tell it from `input` itself: values pass in the same call, and
 * everything else that travels along a pipeline passes too. A generator could do neither.
 */
export function watched<T>(
  name: string,
  input: Recipe<T>,
  period: number,
  start: (context: RunContext) => Watcher,
): Recipe<T> {
  const open = (wake: Wake, context: RunContext): Feed<T> => {
    const watcher = start(context);
    const run = new Run(input, wake, { enter: context.enter, meter: watcher.meter ?? context.meter }, true);
    const watch = new Watch(run, watcher, period, wake);
    return relay(run, {
      poll: () => watch.poll(),
      close(earlier) {
        watch.close();
        return run.close(earlier);
      },
    });
  };
  return view(input, { inputs: [{ name, inputs: [input], open }], drains: drains(input) });
}

/** Counts the values of one run, and holds its ending back until the last report has been made. */
class Watch<T> {
  readonly #input: Run<T>;
  readonly #watcher: Watcher;
  readonly #wake: Wake;
  readonly #reports: Periodic;
  #state: 'reading' | 'finishing' | 'over' = 'reading';
  /** What the reader gets once the watch is over. */
  #outcome?: Outcome;
  #count = 0;
  #readerIsBusy = false;

  constructor(input: Run<T>, watcher: Watcher, period: number, wake: Wake) {
    this.#input = input;
    this.#watcher = watcher;
    this.#wake = wake;
    this.#reports = new Periodic(
      period,
      () => watcher.report(this.#count),
      error => this.#conclude(failure(error)),
      // A reader who walks away without closing the stream does not keep the process alive.
      () => this.#readerIsBusy,
    );
  }

  poll(): T | End | Wait {
    if (this.#state !== 'reading') return this.#state === 'over' ? whenEmpty(this.#outcome) : WAIT;
    let value: T | End | Wait;
    try {
      value = this.#input.poll();
    } catch (error) {
      return this.#finish(failure(error));
    }
    // Without a watcher, the reader's own run would know of this error already, and keep it if an end came meanwhile.
    const failed = value === WAIT && this.#input.failure;
    if (failed) {
      this.#input.close();
      return this.#finish(failed);
    }
    this.#readerIsBusy = !isMark(value);
    if (this.#readerIsBusy) this.#count++;
    return value === END ? this.#finish(DONE) : value;
  }

  close(): void {
    this.#state = 'over';
    this.#reports.close();
  }

  /** Makes the last report, after any that is under way. The ending waits only if a report gives a promise. */
  #finish(outcome: Outcome): End | Wait {
    this.#state = 'finishing';
    this.#outcome = outcome;
    this.#reports.close();
    const report = (): unknown => (this.#state === 'over' ? undefined : this.#watcher.report(this.#count, outcome));
    const reporting = attempt(report, this.#reports.pending);
    reporting?.then(
      () => this.#conclude(outcome),
      error => this.#conclude(failure(error)),
    );
    return reporting ? WAIT : whenEmpty(outcome);
  }

  /** The first error stands, whether it is the input's or a report's. */
  #conclude(outcome: Outcome): void {
    if (!this.#outcome?.failed) this.#outcome = outcome;
    this.close();
    this.#wake();
  }
}
