import { now } from '../../base/host.js';
import { type Feed, relay, type Wake } from '../../engine/feed.js';
import type { Meter, RunHandle, Recipe, RunContext } from '../../engine/recipe.js';
import { Run } from '../../engine/run.js';

/** What `monitor` reports of one stage. */
export interface StageReport {
  /** The name of the source or the operator. */
  name: string;
  /** The name of the stage's callback. It is left out if there is no callback, or if that has no name. */
  label?: string;
  /** How many values it has given out. */
  count: number;
  /** The milliseconds that it has spent in its own work or callbacks. */
  busy: number;
  /**
   * `'waiting'` means that it needs a value from its input. `'blocked'` means that its reader is not asking for one.
   */
  state: 'working' | 'waiting' | 'blocked' | 'done';
}

/**
 * Measures one stage in one run, and holds the stages upstream of it. A stage is "asked" from the moment a value is
 * wanted from it until it gives one. It counts as working while it is asked and its inputs are not.
 */
export class Stage implements Meter {
  readonly #recipe?: Recipe;
  readonly #consumer?: Stage;
  /** The user's operator that this stage is inside, if any. The stage is then not reported: its work is the host's. */
  readonly #host?: Stage;
  readonly #inputs = new Map<Recipe, Stage>();
  #count = 0;
  #busy = 0;
  #workingSince?: number;
  // These are counts, because one stage can be read twice, as in `merge([a, a])`.
  #openFeeds = 0;
  #asked = 0;
  #inputsAsked = 0;
  #calls = 0;
  #tasks = 0;
  #pushed = false;

  constructor(recipe?: Recipe, consumer?: Stage, host?: Stage) {
    this.#recipe = recipe;
    this.#consumer = consumer;
    this.#host = host;
  }

  /** The reports of all the stages upstream, source first. */
  upstream(): StageReport[] {
    const reports: StageReport[] = [];
    for (const stack = [...this.#inputs.values()]; stack.length;) {
      const stage = stack.pop()!;
      const busy = stage.#busy + (stage.#workingSince === undefined ? 0 : now() - stage.#workingSince);
      const { name, label } = stage.#recipe!;
      reports.push({
        name: name!,
        ...(label ? { label } : {}),
        count: stage.#count,
        busy: Math.round(busy * 1000) / 1000,
        state: stage.#state(),
      });
      for (const input of stage.#inputs.values()) stack.push(input);
    }
    return reports.reverse();
  }

  measure(recipes: Recipe[], run: RunHandle): NonNullable<Recipe['open']> {
    const { open } = recipes[0];
    const outlets = this.#insertOutlets(recipes);
    // A recipe with no name is measured as part of the stage that reads it.
    const owner = outlets.at(-1)?.stage ?? this;
    const feedOutlet = recipes[0].name ? outlets.at(-1) : undefined;
    const changeOpenFeeds = (change: number): void => {
      for (const { stage } of outlets) {
        stage.#openFeeds += change;
        stage.#updateClock();
      }
    };
    run.onLeave.push(() => outlets.forEach(outlet => outlet.setAsked(false)));
    return (wake, { enter }) => {
      const feed = open!(wake, { enter, meter: owner });
      if (feedOutlet) owner.#pushed = !!feed.pushed;
      changeOpenFeeds(1);
      return relay(feed, {
        poll() {
          for (const outlet of outlets) outlet.setAsked(true);
          return feed.poll();
        },
        close(earlier) {
          changeOpenFeeds(-1);
          feedOutlet?.setAsked(false);
          return feed.close?.(earlier);
        },
      });
    };
  }

  onCall(change: number): void {
    this.#calls += change;
    this.#updateClock();
  }

  onTask(change: number): void {
    this.#tasks += change;
    this.#updateClock();
  }

  inside(): Meter {
    return new Stage(undefined, undefined, this);
  }

  outside<T>(input: Recipe<T>): Recipe<T> {
    const open = (wake: Wake, { enter }: RunContext): Feed<T> => new Run(input, wake, { enter, meter: this }, true);
    return { inputs: [input], open };
  }

  /** Inserts a step after each named recipe, to count its values as they leave. Returns their outlets, last first. */
  #insertOutlets(recipes: Recipe[]): Outlet[] {
    const outlets: Outlet[] = [];
    for (let index = recipes.length - 1; index >= 0; index--) {
      const recipe = recipes[index];
      if (!recipe.name) continue;
      const consumer = outlets.at(-1)?.stage ?? this;
      const stage = consumer.#inputs.get(recipe) ?? new Stage(recipe, consumer, this.#host);
      consumer.#inputs.set(recipe, stage);
      const outlet = stage.#outlet();
      const pass = (value: unknown): unknown => {
        stage.#count++;
        outlet.setAsked(false);
        return value;
      };
      outlets.push(outlet);
      recipes.splice(index + 1, 0, { step: () => pass });
    }
    return outlets;
  }

  #outlet(): Outlet {
    const consumer = this.#consumer!;
    let isAsked = false;
    const setAsked = (asked: boolean): void => {
      if (asked === isAsked) return;
      isAsked = asked;
      this.#asked += asked ? 1 : -1;
      consumer.#inputsAsked += asked ? 1 : -1;
      this.#updateClock();
      consumer.#updateClock();
    };
    return { stage: this, setAsked };
  }

  #state(): StageReport['state'] {
    if (!this.#openFeeds && !this.#asked) return 'done';
    if (this.#calls || (this.#asked && this.#tasks > 0)) return 'working';
    if (this.#inputsAsked) return 'waiting';
    if (!this.#asked) return 'blocked';
    // A stage with no inputs is a source. It only waits if it is pushed, or if it stands for its host's input.
    return !this.#inputs.size && (this.#host || this.#pushed) ? 'waiting' : 'working';
  }

  /** Starts or stops the clock behind `busy`. Call it after any change that may alter the state. */
  #updateClock(): void {
    const since = this.#workingSince;
    const isWorking = this.#state() === 'working';
    if (isWorking === (since !== undefined)) return;
    const time = now();
    this.#busy += time - (since ?? time);
    this.#workingSince = isWorking ? time : undefined;
    this.#host?.onTask(isWorking ? 1 : -1);
  }
}

/** The link from a stage to one of its readers. */
interface Outlet {
  readonly stage: Stage;
  /** Records whether this reader is waiting for a value from the stage. */
  setAsked(asked: boolean): void;
}
