import { type Check, expectAnything, expectFunction, expectOptions, expectQuantity, oneOf } from '../../base/checks.js';
import { expectInterval, expectPeriod, toMillis } from '../../base/interval.js';
import { generate, type Values } from '../../kit/generate.js';
import { haveOneSource } from '../../kit/lineage.js';
import type { Scope } from '../../kit/scope.js';
import { resolve } from '../../stream/resolve.js';
import type { Source } from '../../stream/source.js';
import { Stream } from '../../stream/stream.js';
import type { Joined, JoinOptions, JoinSide, Unmatched } from './join-options.js';
import { JoinReader } from './join-reader.js';
import { type AnyJoinOptions, Join, type Row } from './join.js';

/**
 * Emits `{ key, left, right }` for every pair of values with one key whose times are at most `within` apart. The
 * source is the left side.
 *
 * @example
 * const side = { key: (text: string) => text[0], time: (text: string) => Number(text[1]) };
 * const pairs = Rx.joinBy(['a1', 'b2'], ['a3', 'b9'], { left: side, right: side, within: 5 });
 * await Rx.toArray(pairs); // => [{ key: 'a', left: 'a1', right: 'a3' }]
 */
export function joinBy<T, Right, Key, Alone extends Unmatched = never>(
  source: Source<T>,
  right: Source<Right>,
  options: JoinOptions<T, Right, Key, Alone>,
): Stream<Joined<Key, T, Right, Alone>> {
  const name = 'joinBy';
  const inputs = [resolve(name, source), resolve(name, right, 'right')] as const;
  expectOptions(name, options, {
    left: expectSide,
    right: expectSide,
    within: expectInterval,
    lateness: expectInterval,
    unmatched: oneOf('left', 'right', 'both'),
    idle: expectPeriod,
    onLate: expectFunction,
    maximumHeld: expectQuantity,
  });
  expectSide(name, 'left', options.left);
  expectSide(name, 'right', options.right);
  expectInterval(name, 'within', options.within);
  const settings = { ...options, left: { ...options.left }, right: { ...options.right } } as AnyJoinOptions;
  const idle = toMillis(options.idle ?? Infinity);

  async function* emitRows(scope: Scope): Values<Row> {
    yield scope.all(new JoinReader(scope, new Join(settings), inputs, idle, haveOneSource(...inputs)));
  }
  return new Stream(generate(name, emitRows, inputs)) as Stream<Joined<Key, T, Right, Alone>>;
}

const expectSide: Check = (name, parameter, value) => {
  const side = value as JoinSide<unknown, unknown>;
  expectOptions(name, side, { key: expectAnything, time: expectAnything }, parameter);
  expectFunction(name, `${parameter}.key`, side.key);
  expectFunction(name, `${parameter}.time`, side.time);
};
