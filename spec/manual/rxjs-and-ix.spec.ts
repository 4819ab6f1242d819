// The statements in docs/rxjs-and-ix.md that spec/ix/ and spec/neighbours/ do not hold.
import test from 'ava';
import { groupBy, memoize, orderBy, thenBy } from 'ix/asynciterable/operators';
import * as Rx from 'pullrx';
import { toIx } from 'pullrx/ix';
import { Observable, of } from 'rxjs';
import { settle, watch } from '../support/clock.js';
import { probe } from '../support/probe.js';

const same = value => value;

test('an observable is subscribed to for each run, and what it gives meanwhile is queued', async t => {
  let subscriptions = 0;
  const stream = Rx.transform(
    new Observable(subscriber => {
      subscriptions++;
      return of(1, 2, 3).subscribe(subscriber);
    }),
    async value => value,
  );
  t.is(subscriptions, 0);
  for (const values of await Promise.all([Rx.toArray(stream), Rx.toArray(stream)])) t.deepEqual(values, [1, 2, 3]);
  t.is(subscriptions, 2);
});

for (const [name, operator] of Object.entries({ groupBy, orderBy })) {
  test(`ix's ${name} emits nothing until its source ends`, async t => {
    const source = Rx.manual();
    const first = watch(Rx.takeNextValue(Rx.run(source, operator(same))));
    await settle();
    source.set(1);
    await settle();
    t.false(first.settled);
    source.dispose();
    await settle();
    t.true('value' in first);
  });
}

test("ix's thenBy works in the same pipe of ix as its orderBy, and not as a stage of its own", async t => {
  const words = ['bb', 'b', 'a'];
  const byLength = orderBy(word => word.length);
  t.deepEqual(await Rx.toArray(Rx.run(words, all => toIx(all).pipe(byLength, thenBy(same)))), ['a', 'b', 'bb']);
  await t.throwsAsync(async () => Rx.toArray(Rx.run(words, byLength, thenBy(same))), { instanceOf: TypeError });
});

test("ix's memoize shares nothing between runs", async t => {
  const source = probe([1]);
  const stream = Rx.run(source, memoize());
  await Promise.all([Rx.toArray(stream), Rx.toArray(stream)]);
  t.is(source.opened, 2);
});

test('merge with an array in front starts with that value, and misses none of a pushed source', async t => {
  const source = Rx.manual();
  const values = Rx.toArray(Rx.merge([['first'], source]));
  source.set('second');
  source.dispose();
  t.deepEqual(await values, ['first', 'second']);
  t.deepEqual(await Rx.toArray(Rx.merge([['first'], of('second')])), ['first', 'second']);
});

test('the callback of filter gets the value alone', async t => {
  const calls = [];
  await Rx.toArray(Rx.filter(['a', 'b'], (...parameters) => calls.push(parameters)));
  t.deepEqual(calls, [['a'], ['b']]);
});
