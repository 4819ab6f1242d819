import { now } from '../base/host.js';
import type { Feed, Wake } from '../engine/feed.js';
import { isMark } from '../engine/marks.js';
import { Reader } from '../engine/reader.js';
import type { Recipe, Run } from '../engine/recipe.js';
import type { Scope } from './scope.js';

/** What `monitor` reports of one stage. */
export interface StageReport {
  /** The name of the source or the operator. */
  name: string;
  /** How many values it has given out. */
  count: number;
  /** The milliseconds that it has spent in its own work or callbacks. */
  busy: number;
  /** `'waiting'` is for its input, and `'blocked'` is by its reader. */
  state: 'working' | 'waiting' | 'blocked' | 'done';
}

const stages = new WeakMap<object, Stage>();

/** The figures of one stage in one run, and the stages upstream of it. */
export class Stage {
  readonly #name?: string;
  readonly #consumer?: Stage;
  readonly #inputs = new Map<Recipe, Stage>();
  #count = 0;
  #busy = 0;
  #workingSince?: number;
  #asked = false;
  #inputsAsked = 0;
  #calls = 0;
  #pushed = false;
  #done = false;

  constructor(name?: string, consumer?: Stage) {
    this.#name = name;
    this.#consumer = consumer;
  }

  /** The stage of a `monitor`, which measures the inputs that `scope` opens from now on. Monitors downstream share it. */
  static of(scope: Scope): Stage {
    const { enter, meter } = scope.run;
    const stage = (meter && stages.get(meter)) ?? new Stage();
    scope.run = stage.#runWith(enter);
    return stage;
  }

  #runWith(enter: Run['enter']): Run {
    const meter = <In>(input: Recipe<In>): Recipe<In> => this.meter(input);
    stages.set(meter, this);
    return { enter, meter, onCall: change => this.#change(() => (this.#calls += change)) };
  }

  /** The reports of all the stages upstream, source first. */
  upstream(): StageReport[] {
    const reports: StageReport[] = [];
    for (const stack = [...this.#inputs.values()]; stack.length;) {
      const stage = stack.pop()!;
      const busy = stage.#busy + (stage.#workingSince === undefined ? 0 : now() - stage.#workingSince);
      reports.push({
        name: stage.#name!,
        count: stage.#count,
        busy: Math.round(busy * 1000) / 1000,
        state: stage.#state(),
      });
      for (const input of stage.#inputs.values()) stack.push(input);
    }
    return reports.reverse();
  }

  /** The same values as `recipe`, with each stage run by itself so that it can be measured. */
  meter<T>(recipe: Recipe<T>): Recipe<T> {
    if (recipe.name && !this.#inputs.has(recipe)) this.#inputs.set(recipe, new Stage(recipe.name, this));
    // What has no name is part of the stage that reads it.
    const stage = this.#inputs.get(recipe) ?? this;
    const open = (wake: Wake, { enter }: Run): Feed<T> => {
      const reader = new Reader(stage.#alone(recipe), wake, { enter });
      return stage === this ? reader : stage.#measure(reader);
    };
    return { inputs: [recipe], open, drains: recipe.drains, current: recipe.current };
  }

  /** Inherits from `recipe`, so that disposing that still ends its readers. */
  #alone<T>(recipe: Recipe<T>): Recipe<T> {
    recipe.readers ??= new Set();

    const { open } = recipe;
    const own = open
      ? { open: (wake: Wake, { enter }: Run) => open(wake, this.#runWith(enter)) }
      : { inputs: [this.meter(recipe.inputs![0])] };
    return Object.assign(Object.create(recipe), own);
  }

  #measure<T>(reader: Reader<T>): Feed<T> {
    this.#done = false;
    this.#pushed = !this.#inputs.size && reader.pushed;
    const finish = (): void => {
      this.#change(() => (this.#done = true));
      this.#ask(false);
    };
    return {
      get pushed() {
        return reader.pushed;
      },
      poll: () => {
        this.#ask(true);
        const value = reader.poll();
        if (isMark(value)) return value;
        this.#count++;
        this.#ask(false);
        return value;
      },
      ping: ping => reader.ping(ping),
      seal: promptly => reader.seal(promptly),
      close: earlier => (finish(), reader.close(earlier)),
    };
  }

  #state(): StageReport['state'] {
    if (this.#done) return 'done';
    if (this.#calls) return 'working';
    if (this.#inputsAsked) return 'waiting';
    return !this.#asked ? 'blocked' : this.#pushed ? 'waiting' : 'working';
  }

  #ask(asked: boolean): void {
    if (asked === this.#asked) return;
    this.#change(() => (this.#asked = asked));
    const consumer = this.#consumer!;
    consumer.#change(() => (consumer.#inputsAsked += asked ? 1 : -1));
  }

  #change(action: () => unknown): void {
    action();
    const since = this.#workingSince;
    if ((this.#state() === 'working') === (since !== undefined)) return;
    const time = now();
    this.#busy += time - (since ?? time);
    this.#workingSince = since === undefined ? time : undefined;
  }
}
