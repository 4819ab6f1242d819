import test from 'ava';
import { AsyncIterableX, from, toArray } from 'ix/asynciterable';
import { distinct, groupBy, innerJoin, map, orderBy, take } from 'ix/asynciterable/operators';
import * as Rx from 'pullrx';
import { toIx } from 'pullrx/ix';
import { settle } from '../support/clock.js';
import { silent } from '../support/probe.js';

const { From, Ops } = Rx;

test("ix's operators work inside run", async t => {
  const groups = Rx.run(
    [3, 1, 2, 3, 4],
    distinct(),
    orderBy(value => value),
    innerJoin(
      From.array([{ id: 1 }, { id: 3 }, { id: 4 }]),
      value => value,
      ({ id }) => id,
      value => value,
    ),
    groupBy(value => value % 2),
    Ops.transform(async group => [group.key, await Rx.toArray(group)]),
  );
  t.deepEqual(await Rx.toArray(groups), [
    [1, [1, 3]],
    [0, [4]],
  ]);
});

test('toIx gives an AsyncIterableX', async t => {
  t.true(toIx([]) instanceof AsyncIterableX);
  t.deepEqual(await toArray(toIx(Rx.sum([1, 2])).pipe(map(value => -value))), [-1, -3]);
});

test("a stop crosses ix's operators to a silent source, and to the silent side of a join", async t => {
  const source = silent(1);
  const same = value => value;
  for (const stream of [
    Rx.run(source, orderBy(same)),
    Rx.run(source, groupBy(same), distinct()),
    Rx.run([1], innerJoin(Rx.run(source), same, same, same)),
    Rx.run(toIx(source).pipe(map(same), orderBy(same))),
  ]) {
    const leave = stream.onValue(() => t.fail());
    await settle();
    leave();
    await settle();
  }
  t.like(source, { opened: 4, closes: 4 });
});

test("ix's abort and its take close a pullrx source", async t => {
  const source = silent(1);
  const controller = new AbortController();
  const reading = toArray(toIx(source).pipe(map(value => value)), controller.signal);
  await settle();
  controller.abort(new Error('ix'));
  await t.throwsAsync(reading, { message: 'ix' });
  t.deepEqual(await toArray(from(Rx.run(source)).pipe(take(1))), [1]);
  t.is(source.closes, 2);
});
