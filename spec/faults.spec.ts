import { spawnSync } from 'node:child_process';
import test from 'ava';
import * as Rx from 'pullrx';
import { lines } from 'pullrx/node';
import { clocked, delay, finish, settle, watch } from './support/clock.js';
import { scratchFolder } from './support/folder.js';
import { leftOpen, naturals, outcomeOf, probe, silent } from './support/probe.js';
import { timeline } from './support/timeline.js';

const { From, Ops } = Rx;

// Faults that users of other stream libraries meet. Types and packaging are in package/.

test('next and return both settle over a silent source, which is closed once', async t => {
  const source = silent();
  const iterator = Rx.transform(source, value => value)[Symbol.asyncIterator]();
  const results = await Promise.all([iterator.next(), iterator.return()]);
  t.deepEqual([results.map(({ done }) => done), source.closes], [[true, true], 1]);
});

for (const [name, make] of Object.entries({
  merge: (a, b) => Rx.merge([a, b]),
  combineLatestToArray: (a, b) => Rx.combineLatestToArray([a, b]),
  'timed chunk': a => Rx.chunk(a, { elapsed: 15 }),
  debounce: a => Rx.debounce(a, { elapsed: 5 }),
  prefetch: a => Rx.prefetch(a, 3),
})) {
  test(
    `break after one value of ${name} closes every input once, and reads none again`,
    clocked(async (t, clock) => {
      const inputs = [probe(naturals, { every: 10 }), probe(naturals, { every: 12 })];
      const loop = async () => {
        for await (const value of make(...inputs)) return value;
      };
      t.truthy(await finish(clock, loop()));
      t.deepEqual([inputs[0].closes, inputs.flatMap(leftOpen)], [1, []]);
    }),
  );
}

test('unsubscribing from a source that has gone silent closes it straight away', async t => {
  const source = silent(1);
  const unsubscribe = From.iterator(source).onValue(() => {});
  await settle();
  unsubscribe();
  t.is(source.closes, 1);
});

test(
  'toArray over a silent source rejects when its signal aborts',
  clocked(async (t, clock) => {
    const controller = new AbortController();
    setTimeout(() => controller.abort('reason'), 5);
    const result = watch(Rx.toArray(silent(), { signal: controller.signal }));
    await clock.runAllAsync();
    t.deepEqual(result, { settled: true, error: 'reason', at: 5 });
  }),
);

test(
  'timeout fires over a generator that is stuck in an await',
  clocked(async (t, clock) => {
    async function* stuck() {
      yield await new Promise(() => {});
    }
    await t.throwsAsync(finish(clock, Rx.toArray(Rx.timeout(stuck(), 20))), { instanceOf: Rx.TimeoutError });
    t.is(clock.now, 20);
  }),
);

test("debounce's source throws while the reader is busy, and the next read throws it", timeline, {
  source: 'a---#',
  through: Ops.debounce({ elapsed: 1 }),
  busy: 6,
  expect: '-a-----#',
});

test(
  'transformConcurrent gives one error when the source throws and then a call rejects',
  clocked(async (t, clock) => {
    const error = new Error('source');
    const late = () => delay(10).then(() => Promise.reject(new Error('call')));
    t.deepEqual(
      await finish(clock, outcomeOf(Rx.transformConcurrent(probe([1, 2], { error }), late, { concurrency: 4 }))),
      { values: [], error },
    );
  }),
);

test('debounce of the burst 5, 0 is 0', timeline, {
  source: '(50)----|',
  through: Ops.debounce({ elapsed: 2 }),
  expect: '--0--|',
});

test('throttle of a burst and the end is the first, then the last a period later', timeline, {
  source: '(123|)',
  through: Ops.throttle({ elapsed: 3 }),
  expect: '1--(3|)',
});

test('three sets in one tick all reach a for await', async t => {
  const source = From.number();
  const outcome = outcomeOf(Rx.take(source, 3));
  [1, 2, 3].forEach(source.set);
  t.deepEqual(await outcome, { values: [1, 2, 3] });
});

test(
  "a full chunk's timer does not cut the next one short",
  clocked(async (t, clock) => {
    const chunks = Rx.chunk(probe([1, 2, 3, 4, 5, 6], { every: 20 }), { quantity: 3, elapsed: 90 });
    t.deepEqual(await finish(clock, Rx.toArray(chunks)), [
      [1, 2, 3],
      [4, 5, 6],
    ]);
  }),
);

test('lines that are looped over later are all there', async t => {
  const path = scratchFolder(t).file('in', 'a\nb\n');
  const early = lines(path);
  await Rx.toArray(lines(path));
  t.deepEqual(await outcomeOf(early), { values: ['a', 'b'] });
});

test(
  'nine unordered jobs finish while the first is slow',
  clocked(async (t, clock) => {
    const results = Rx.transformConcurrent(From.count({ amount: 10 }), job => delay(job ? 1 : 100, job), {
      concurrency: 2,
      ordered: false,
    });
    t.deepEqual(await finish(clock, Rx.toArray(results)), [1, 2, 3, 4, 5, 6, 7, 8, 9, 0]);
  }),
);

test(
  'four generators under flatMap overlap',
  clocked(async (t, clock) => {
    async function* slow(value) {
      yield delay(10, value);
    }
    t.deepEqual(await finish(clock, Rx.toArray(Rx.flatMap([1, 2, 3, 4], slow, { concurrency: 4 }))), [1, 2, 3, 4]);
    t.is(clock.now, 10);
  }),
);

test('share runs its source once, and closes it after the second reader leaves', async t => {
  const source = probe(naturals);
  const stream = Rx.share(source);
  const readers = [Rx.toGenerator(stream), Rx.toGenerator(stream)];
  await Promise.all(readers.map(reader => reader.next()));
  await readers[0].return();
  t.is(source.closes, 0);
  await readers[1].return();
  t.like(source, { opened: 1, closed: 1 });
});

test('combineLatestToArray of an empty and a silent source ends', async t => {
  t.deepEqual(await Rx.toArray(Rx.combineLatestToArray([[], silent()])), []);
});

test('a million values of a busy source beside a silent one fit in a small heap', t => {
  const program = `import * as Rx from 'pullrx';
    async function* busy() { for (let n = 0; n < 1e6; n++) yield n; }
    const silent = { next: () => new Promise(() => {}) };
    const pairs = Rx.combineLatestToArray([busy(), silent], { partial: true, onSourceDone: 'break' });
    console.log(await Rx.reduce(pairs, count => count + 1, 0));`;
  const { stdout } = spawnSync(process.execPath, ['--max-old-space-size=16', '--input-type=module', '-e', program], {
    encoding: 'utf8',
  });
  t.is(stdout, '1000000\n');
});

test(
  'timeout leaves no timer at the end',
  clocked(async t => {
    t.deepEqual(await Rx.toArray(Rx.timeout(probe([1, 2, 3]), 60_000)), [1, 2, 3]);
  }),
);
