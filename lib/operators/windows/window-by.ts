import { type Check, expectFinite, expectFunction, expectOptions, expectQuantity, refuse } from '../../base/checks.js';
import { expectInterval, expectPeriod, type Interval, toMillis } from '../../base/interval.js';
import { ArrayFeed, type Feed } from '../../engine/feed.js';
import { generate, type Values } from '../../kit/generate.js';
import { Inlet } from '../../kit/inlet.js';
import type { Scope } from '../../kit/scope.js';
import { resolve } from '../../stream/resolve.js';
import type { Source } from '../../stream/source.js';
import { Stream } from '../../stream/stream.js';
import { FixedWindows } from './fixed-windows.js';
import type { OpenWindows } from './open-windows.js';
import { Sessions } from './sessions.js';
import { WindowIntake } from './window-intake.js';
import type { SessionOptions, TimeWindow, WindowOptions } from './window-options.js';

/**
 * Groups values into windows by a time that each value carries. With `size` the windows are fixed, with `step` as well
 * they slide, and with `gap` they are sessions. A window holds its values, or the result of `reduce` over them.
 * Windows go out in order of their end, and those still open go out when the source ends.
 *
 * @example
 * const windows = await Rx.toArray(Rx.windowBy([1, 4, 12], { time: n => n, size: 10 }));
 * windows.map(({ start, value }) => [start, value]); // => [[0, [1, 4]], [10, [12]]]
 */
export function windowBy<T, Key = undefined, Value = T[]>(
  source: Source<T>,
  options: WindowOptions<T, Key, Value> | SessionOptions<T, Key, Value>,
): Stream<TimeWindow<Key, Value>> {
  const recipe = resolve('windowBy', source);
  expectWindowOptions(options);
  const settings = { ...options };
  const idle = toMillis(settings.idle ?? Infinity);

  function start(scope: Scope): Values<TimeWindow<Key, Value>> {
    const windows = settings.gap === undefined ? new FixedWindows(scope, settings) : new Sessions(scope, settings);
    return emitWindows(new Inlet(scope, recipe), windows, idle);
  }
  return new Stream(generate('windowBy', start, [recipe]));
}

async function* emitWindows<T, Key, Value>(
  input: Inlet<T>,
  windows: OpenWindows<T, Key, Value>,
  idle: number,
): Values<TimeWindow<Key, Value>> {
  const { scope } = input;
  const intake = new WindowIntake(input, windows, idle);
  async function closeNext(): Promise<Feed<TimeWindow<Key, Value>>> {
    scope.throwIfStopped();
    return new ArrayFeed(await windows.closeNext());
  }
  try {
    while (!input.ended) {
      await intake.readUntilDue();
      while (windows.haveDue()) yield scope.all(await closeNext());
    }
  } finally {
    // Open windows go out before an error too. After a stop the generator is never resumed, so this does not run.
    while (windows.size) yield scope.all(await closeNext());
  }
}

const expectLength: Check = (name, parameter, value) => {
  expectPeriod(name, parameter, value);
  expectFinite(name, parameter, toMillis(value as Interval));
};

function expectWindowOptions<T, Key, Value>(
  options: WindowOptions<T, Key, Value> | SessionOptions<T, Key, Value>,
): void {
  const name = 'windowBy';
  expectOptions(name, options, {
    time: expectFunction,
    size: expectLength,
    step: expectLength,
    gap: expectLength,
    lateness: expectInterval,
    idle: expectPeriod,
    key: expectFunction,
    initial: expectFunction,
    reduce: expectFunction,
    onLate: expectFunction,
    maximumWindows: expectQuantity,
  });
  expectFunction(name, 'time', options.time);
  const { gap, size, step } = options as Partial<Record<'gap' | 'size' | 'step', Interval>>;
  if (gap === undefined) expectLength(name, 'size', size);
  else if (size !== undefined) refuse(name, 'size', 'left out if gap is given', size);
  else if (step !== undefined) refuse(name, 'step', 'left out if gap is given', step);
  if (options.initial && !options.reduce) refuse(name, 'reduce', 'given together with initial', options.reduce);
  if (options.reduce && !options.initial) refuse(name, 'initial', 'given together with reduce', options.initial);
}
