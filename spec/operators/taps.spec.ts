import test from 'ava';
import * as Rx from 'pullrx';
import { through } from '../support/pipelines.js';
import { outcomeOf, silent } from '../support/probe.js';

const { Ops } = Rx;
const error = new Error('failed');

test('the side of tapOps gets every value and its end, and its error fails the run', async t => {
  const seen = [];
  t.deepEqual(
    await through(
      [1, 2, 3],
      Ops.tapOps(
        Ops.chunk({ quantity: 2 }),
        Ops.tap(values => seen.push(values)),
      ),
    ),
    [1, 2, 3],
  );
  t.deepEqual(seen, [[1, 2], [3]]);
  t.deepEqual(
    await outcomeOf(
      Rx.tapOps(
        [1, 2],
        Ops.tap(value => value > 1 && Promise.reject(error)),
      ),
    ),
    { values: [1], error },
  );
  await t.throwsAsync(through(silent(1), Ops.tapOps(Ops.timeout(1))), { name: 'TimeoutError' });
});

test('tapStream and tapProcess run inside set, and leave their target open', t => {
  const [source, target, seen] = [Rx.manual(), Rx.From.number(), []];
  source
    .pipe(
      Ops.tapStream(target),
      Ops.tapProcess(
        value => value * 2,
        value => seen.push(value),
      ),
    )
    .onValue(value => seen.push(value));
  source.set(4);
  source.dispose();
  t.deepEqual([seen, target.last(), target.isDisposed()], [[8, 4], 4, false]);
});

test('valueToPing pings only for what its gate accepts, and no faster than its answers are read', async t => {
  let calls = 0;
  t.deepEqual(
    await through(
      [1, 2, 3, 4],
      Ops.valueToPing(() => ++calls, { gate: async value => value % 2 }),
    ),
    [1, 2],
  );
  const slow = Rx.filter(
    () => ++calls,
    async value => value % 2,
  );
  t.deepEqual(await Rx.toArray(Rx.valueToPing(Rx.From.count(), slow), { limit: 2 }), [3, 5]);
  t.is(calls, 5);
});

test('the guards tell streams and messages apart', t => {
  const things = [Rx.From.number(0), Rx.From.number(), Rx.withValue([], { initial: 1 }), Rx.run([]), new Map(), null];
  const verdicts = guard => things.map(thing => Number(guard(thing))).join('');
  t.deepEqual([Rx.isReactive, Rx.isWritable, Rx.hasLast].map(verdicts), ['111100', '110000', '101000']);
  things.splice(0, 6, { value: undefined }, { signal: 'done' }, { signal: 'error', error });
  t.deepEqual([Rx.messageHasValue, Rx.messageIsSignal, Rx.messageIsDoneSignal].map(verdicts), ['100', '011', '010']);
});
