import type { Outcome } from '../base/outcome.js';
import { allClosed, attempt, type Closing, type MaybePromise } from '../base/promises.js';
import type { SmallSet } from '../base/small-set.js';
import type { Feed, Stop, Wake } from './feed.js';
import type { None } from './marks.js';
import { type Ping, pingAll } from './ping.js';

/** Where a `Stream` keeps its recipe. Installed copies of one version share it; others read each other as iterables. */
export const RECIPE: unique symbol = Symbol.for('pullrx@0.4.0');

/** Maps one value to at most one. */
export type Step<In, Out> = (value: In) => MaybePromise<Out | None>;

/**
 * A step that keeps a value if `test` gives `keeps`, as `filter` and `drop` do. In this form it saves a call for each
 * value.
 */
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

/** What a run hands upstream to the runs of its inputs, as they are opened. */
export interface RunContext {
  /**
   * Makes a call in the reader's `AsyncLocalStorage` context. A wake that comes from somebody else's code goes through
   * this.
   */
  readonly enter: (call: () => void) => void;
  /** Upstream of a `monitor`, the meter of the stage that is being opened. */
  readonly meter?: Meter;
}

/** How a `monitor` measures one stage, and the inputs that it opens. */
export interface Meter {
  /**
   * Inserts counting steps among the `recipes` of an input's run. Returns what to call in place of the first one's
   * `open`.
   */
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

/** What a recipe can do with one of its runs. `Run` explains the members. */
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
  /** The name of the stage's callback. */
  label?: string;
  /** Starts a run. A recipe with no `open` adds its `step`, if it has one, to the run of its one input. */
  open?: (wake: Wake, context: RunContext) => Feed<T>;
  /** Makes the step, and its state, for one run. */
  readonly step?: (control: StepControl) => Step<never, T> | Test<never>;
  readonly inputs?: readonly Recipe[];
  /** What `last()` reports. */
  current?: () => T | None;
  /** Its abort disposes the recipe. To leave no listener behind, it is only listened to during a run. */
  readonly signal?: AbortSignal;
  /** Whether its runs first get what is queued for them when it is disposed. Leave it out, and `drains` decides. */
  readonly drains?: boolean;
  /** True if a new reader gets earlier values. Subscribers downstream then cannot share a run. */
  readonly replays?: boolean;
  /** Answers a ping while the stream has no run. */
  readonly onPing?: (ping: Ping) => unknown;
  readonly onDispose?: () => unknown;
  /** Closes a Node or Web stream that nobody has begun to read. */
  readonly onUnread?: () => Closing;
  /** Called for each run that starts. */
  onRun?: (run: RunHandle) => void;
  /** The runs that are under way. Unset until the first has started. */
  runs?: SmallSet<RunHandle>;
  /** How the latest run finished. */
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

/** Ends all the runs of a recipe, and any later ones. A second call only returns the closing of the first. */
export function dispose(recipe: Recipe, outcome: Outcome): Closing {
  if (!recipe.disposed) {
    recipe.disposed = outcome;
    const closings = (recipe.runs?.list ?? []).map(run =>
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
function walk(starts: Iterable<Recipe>, visit: (recipe: Recipe) => boolean): void {
  const reached = new Set(starts);
  for (const recipe of reached) if (visit(recipe)) recipe.inputs?.forEach(input => reached.add(input));
}

/** Sends a ping up every run of `start`. Where there is no run, it goes up the recipes instead. */
export function sendPing(start: Recipe): void {
  const ping = {};
  walk([start], recipe => {
    if (isDisposed(recipe)) return false;
    if (recipe.runs?.size) pingAll(recipe.runs.list, ping);
    else if (recipe.onPing) recipe.onPing(ping);
    else return true;
    return false;
  });
}

/** Whether this is a `share` or a branch: the only operators that open a feed and drain. */
const isShared = (recipe: Recipe): boolean => !!recipe.open && !!recipe.drains;

/** Whether a new run of `start` would begin with replayed values. */
export function startsWithReplay(start: Recipe): boolean {
  let found = false;
  walk([start], recipe => {
    if (recipe.replays) found = true;
    return !found && !isShared(recipe);
  });
  return found;
}

/** Closes the Node and Web streams behind inputs that a run never opened. What others may be reading is left alone. */
export function closeUnread(inputs: Iterable<Recipe>): Closing {
  const closings: Closing[] = [];
  walk(inputs, recipe => {
    closings.push(recipe.onUnread?.());
    return !recipe.runs?.size && !isShared(recipe);
  });
  return allClosed(closings);
}

/** If a reader's signal has aborted before it starts, closes what it would have read and throws the signal's reason. */
export function expectUnaborted(recipe: Recipe, signal?: AbortSignal): void {
  if (!signal?.aborted) return;
  closeUnread([recipe]);
  throw signal.reason;
}
