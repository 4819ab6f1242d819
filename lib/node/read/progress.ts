import { type Check, isFunction, refuse } from '../../base/checks.js';
import type { Recipe } from '../../engine/recipe.js';
import { generate, type Values } from '../../kit/generate.js';
import { Inlet } from '../../kit/inlet.js';
import type { Scope } from '../../kit/scope.js';
import { watched, type Watcher } from '../../operators/watch/watched.js';
import type { Gauge } from './gauge.js';
import { ProgressBar } from './progress-bar.js';

/** What the `progress` option of a reader reports. */
export interface ReadProgress {
  /** The bytes that have been read, before any unpacking. */
  bytes: number;
  /** The size of the file, where that is known. */
  total: number | undefined;
  /** The values that have been emitted. */
  count: number;
  /** Whether this is the report at the end. */
  done: boolean;
}

type Report = (progress: ReadProgress) => unknown;

/** Milliseconds between two reports. */
const PERIOD = 250;

export const expectProgress: Check = (name, parameter, value) => {
  if (typeof value !== 'boolean' && !isFunction(value)) refuse(name, parameter, 'true, false or a function', value);
};

/** What `values` gives for a fresh gauge in each run, with reports on the side. `body` is the input, unless a path. */
export function withProgress<T>(
  name: string,
  progress: true | Report,
  values: (gauge: Gauge) => Recipe<T>,
  body: Recipe | undefined,
): Recipe<T> {
  async function* read(scope: Scope): Values<T> {
    const gauge: Gauge = { bytes: 0, total: undefined };
    const report = progress === true ? barIn(scope) : progress;
    const watcher: Watcher = {
      report: (count, outcome) => (outcome?.failed ? undefined : report?.({ ...gauge, count, done: !!outcome })),
    };
    const recipe = report ? watched(name, values(gauge), PERIOD, () => watcher) : values(gauge);
    yield scope.all(new Inlet(scope, recipe));
  }
  return generate(name, read, body && [body]);
}

function barIn(scope: Scope): Report | undefined {
  if (!process.stderr.isTTY) return undefined;
  const bar = scope.hold(new ProgressBar(process.stderr));
  return progress => bar.draw(progress);
}
