import type { Outcome } from '../base/outcome.js';
import { allClosed, attempt, type Closing, type MaybePromise } from '../base/promises.js';
import type { Feed, Stop, Wake } from './feed.js';
import type { None } from './marks.js';
import { type Ping, pingAll } from './ping.js';

/** Where a `Stream` keeps its recipe. Installed copies of one version share it; others read each other as iterables. */
export const RECIPE: unique symbol = Symbol.for('pullrx@0.3.0');

/** Maps one value to at most one. */
export type Step<In, Out> = (value: In) => MaybePromise<Out | None>;

/** The step that keeps a value if `test` gives `keeps`. It is common enough for the reader to run it with one call less. */
export interface Test<T> {
  readonly test: (value: T) => unknown;
  readonly keeps: boolean;
}

/** What a step may ask of the run that it is part of. */
export interface StepControl {
  /** Nothing more is read, and the input is closed. The value that is passing through still goes on. */
  finish(): void;
  /** Aborts if the run stops. */
  readonly signal: AbortSignal;
}

/** What all the stages of one run share. It is handed upstream as they are opened. */
export interface RunContext {
  /** Makes a call in the async context of the run's reader, for a wake that comes from somebody else's code. */
  readonly enter: (call: () => void) => void;
  /** Upstream of a `monitor`, the meter of the stage that is being opened. */
  readonly meter?: Meter;
}

/** How a `monitor` measures one stage, and the inputs that it opens. */
export interface Meter {
  /** Adds steps that count to the `recipes` of an input's reader. Returns the way to open the first of them. */
  measure(recipes: Recipe[], run: RunHandle): NonNullable<Recipe['open']>;
  /** The stage has started (1) or finished (-1) a call that runs whether or not its reader waits. */
  onCall(change: number): void;
  /** The same for work that counts only while its reader waits. */
  onTask(change: number): void;
  /** For a user's operator: the meter of the stages that it is made of. */
  inside(): Meter;
  /** For a user's operator: its input, measured by this meter whoever reads it. */
  outside<T>(input: Recipe<T>): Recipe<T>;
}

/** One of the readers of a recipe. */
export interface RunHandle extends Feed<unknown> {
  readonly outcome?: Outcome;
  readonly pending: boolean;
  /** Called when the run is over. */
  readonly onLeave: (() => void)[];
  end(outcome: Outcome, at?: Recipe): Closing;
  stop(stop: Stop): Closing;
}

/** The inside of a `Stream`: how to start a run, and the little that all runs share. */
export interface Recipe<T = unknown> {
  /** The name of the stage. A recipe that only serves another has none. */
  readonly name?: string;
  /** Starts a run. A recipe with no `open` adds its `step`, if it has one, to the run of its one input. */
  open?: (wake: Wake, context: RunContext) => Feed<T>;
  /** Makes the step, and its state, for one run. */
  readonly step?: (control: StepControl) => Step<never, T> | Test<never>;
  readonly inputs?: readonly Recipe[];
  /** What `last()` reports. */
  current?: () => T | None;
  /** Disposes the recipe. It is only listened to during a run. */
  readonly signal?: AbortSignal;
  /** Whether its runs first get what is queued for them when it is disposed. Leave it out, and `drains` decides. */
  readonly drains?: boolean;
  /** A new reader gets earlier values, so each subscriber downstream needs a run of its own. */
  readonly replays?: boolean;
  /** Answers a ping that finds no run. */
  readonly onPing?: (ping: Ping) => unknown;
  readonly onDispose?: () => unknown;
  /** Closes a Node or Web stream that nobody has begun to read. */
  readonly onUnread?: () => Closing;
  /** Hears of each reader that starts. */
  onRun?: (run: RunHandle) => void;
  runs?: Set<RunHandle>;
  /** How the latest reader finished. */
  latest?: Outcome;
  disposed?: Outcome;
  closing?: Closing;
}

/** The same values under a new identity, which can be disposed without touching `input`. */
export function view<T>(input: Recipe<T>, settings?: Recipe<T>): Recipe<T> {
  return { inputs: [input], current: input.current, ...settings };
}

/**
 * Whether disposing `recipe` asks its runs to drain. A source's are asked, and those with no queue decline. A view does
 * as its input does. An operator's runs end at once, unless its recipe says otherwise.
 */
export function drains(recipe: Recipe): boolean {
  while (recipe.drains === undefined && !recipe.open && !recipe.step) recipe = recipe.inputs![0];
  return recipe.drains ?? !recipe.inputs;
}

/** Ends all the readers of a recipe, for good. Every call gives the same closing. */
export function dispose(recipe: Recipe, outcome: Outcome): Closing {
  if (!recipe.disposed) {
    recipe.disposed = outcome;
    const closings = [...(recipe.runs ?? [])].map(run =>
      drains(recipe) && run.seal!() ? undefined : run.end(outcome, recipe),
    );
    recipe.closing = allClosed([...closings, attempt(() => recipe.onDispose?.())]);
  }
  return recipe.closing;
}

export function isDisposed(recipe: Recipe): boolean {
  if (recipe.signal?.aborted) dispose(recipe, { cause: recipe.signal.reason });
  return !!recipe.disposed;
}

/** Visits `starts` and then, wherever `visit` gives true, the inputs. Each is visited once. */
function walk(starts: Iterable<Recipe>, visit: (recipe: Recipe) => unknown): void {
  const reached = new Set(starts);
  for (const recipe of reached) if (visit(recipe)) recipe.inputs?.forEach(input => reached.add(input));
}

/** Sends a ping up every run of `start`. Where there is no run, it goes up the recipes instead. */
export function sendPing(start: Recipe): void {
  const ping = {};
  walk([start], recipe => {
    if (isDisposed(recipe)) return false;
    if (recipe.runs?.size) pingAll(recipe.runs, ping);
    else if (recipe.onPing) recipe.onPing(ping);
    else return true;
  });
}

const isShared = (recipe: Recipe): unknown => recipe.open && recipe.drains;

export function startsWithReplay(start: Recipe): boolean {
  let found = false;
  walk([start], recipe => !(found ||= !!recipe.replays) && !isShared(recipe));
  return found;
}

/** For inputs that a run never got to. What is shared is left to its other readers. */
export function closeUnread(inputs: Iterable<Recipe>): Closing {
  const closings: Closing[] = [];
  walk(inputs, recipe => closings.push(recipe.onUnread?.()) && !recipe.runs?.size && !isShared(recipe));
  return allClosed(closings);
}

/** For a reader who is about to start. */
export function expectUnaborted(recipe: Recipe, signal?: AbortSignal): void {
  if (!signal?.aborted) return;
  closeUnread([recipe]);
  throw signal.reason;
}
