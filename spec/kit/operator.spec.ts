import { inspect } from 'node:util';
import test from 'ava';
import * as Rx from 'pullrx';
import { clocked, delay, finish, settle, watch } from '../support/clock.js';
import { through } from '../support/pipelines.js';
import { leftOpen, outcomeOf, probe, silent } from '../support/probe.js';
import { timeline } from '../support/timeline.js';

const error = new Error('failed');

const gather = limits =>
  Rx.operator(async function* (input) {
    for await (const first of input) {
      const values = [first];
      await input.readEach(value => values.push(value), limits);
      yield values;
    }
  });

test('readEach finishes after a quiet time', timeline, {
  source: 'a-b-----c-|',
  through: gather({ quiet: 3 }),
  expect: '-----[ab]----([c]|)',
});
test('readEach finishes after a time in all', timeline, {
  source: 'a-b-c-d|',
  through: gather({ elapsed: 3 }),
  expect: '---[ab]---([cd]|)',
});
test('readEach leaves an error for the next loop', timeline, {
  source: 'ab#',
  through: gather({}),
  expect: '--([ab]#)',
});
test('a stop flushes nothing, and leaves no timer', timeline, {
  source: 'ab',
  through: gather({ quiet: 9 }),
  expect: '----!',
});

test('leaving a loop leaves the input open, and ended tells when it is over', async t => {
  const withHeader = Rx.operator(async function* (input) {
    for await (const header of input) {
      yield `${header}:`;
      break;
    }
    yield input.ended;
    yield* input;
    yield input.ended;
  });
  t.deepEqual(await through(['name', 'a'], withHeader), ['name:', false, 'a', true]);
});

test('an error that the operator never meets still fails the run', async t => {
  const counting = Rx.operator(async function* (input) {
    let count = 0;
    await input.readEach(() => count++);
    yield count;
  });
  t.deepEqual(await outcomeOf(counting(probe([1, 2], { error }))), { values: [2], error });
});

test(
  'readEach awaits its callback, and rejects with its error',
  clocked(async (t, clock) => {
    const slowly = Rx.operator(async function* (input) {
      await input.readEach(() => delay(10), { quantity: 2, quiet: 5 });
      yield clock.now;
      await input.readEach(() => Promise.reject(error));
    });
    t.deepEqual(await finish(clock, outcomeOf(slowly([1, 2, 3]))), { values: [20], error });
  }),
);

for (const [name, wait] of Object.entries({
  'a loop': input => Rx.toArray(input),
  readEach: input => input.readEach(() => {}, { elapsed: 100 }),
  sleep: (_, { sleep }) => sleep({ hours: 1 }),
  'a further input': (_, { open }, other) => open(other).readEach(() => {}),
})) {
  test(
    `a stop ends a wait in ${name}, aborts the signal and runs finally`,
    clocked(async (t, clock) => {
      const [source, other, log] = [silent(), silent(), []];
      const waiting = Rx.operator(async function* (input, kit) {
        try {
          await wait(input, kit, other);
          yield log.push('went on');
        } finally {
          await delay(5);
          log.push(kit.signal.aborted);
        }
      });
      const reader = Rx.toGenerator(waiting(source));
      reader.next();
      await settle();
      await finish(clock, reader.return());
      t.deepEqual([log, leftOpen(source), leftOpen(other)], [[true], [], []]);
    }),
  );
}

test(
  'an operator that catches a stop and tries again cannot spin or hang the reader',
  clocked(async t => {
    let tries = 0;
    const stubborn = Rx.operator(async function* (input, { sleep }) {
      while (++tries) await sleep(10).catch(() => {});
      yield* input;
    });
    const reader = Rx.toGenerator(stubborn([]));
    reader.next();
    const left = watch(reader.return());
    await settle();
    t.true(left.settled && tries < 10);
  }),
);

test('an error in finally reaches the reader who stops', async t => {
  const faulty = Rx.operator(async function* (input) {
    try {
      yield* input;
    } finally {
      await Promise.reject(error);
    }
  });
  await t.throwsAsync(Rx.takeNextValue(faulty([1, 2])), { is: error });
  const reader = Rx.toGenerator(faulty(silent()));
  reader.next();
  await settle();
  await t.throwsAsync(reader.return(), { is: error });
});

test('a body that is no async generator, and bad limits, are refused by name', async t => {
  t.throws(() => Rx.operator({}), { message: /^operator: body must be a function/ });
  await t.throwsAsync(
    through(
      [1],
      Rx.operator(async () => {}),
    ),
    { message: /body must be an async generator function/ },
  );
  await t.throwsAsync(through([1], gather({ silence: 1 })), { message: /^readEach: .*quantity or elapsed or quiet/ });
});

test('printing a stream shows its stages, and errors name theirs', async t => {
  async function* own(source) {
    yield* source;
  }
  const stream = Rx.run(Rx.merge([[1], Rx.manual()]), Rx.Ops.skip(1), own, Rx.operator(own), Rx.Ops.timeout(1));
  t.is(inspect(stream), 'Stream { merge(array, manual) → skip → own → own → timeout }');
  t.is(inspect(Rx.merge(Array(9).fill([]))), 'Stream { merge(9 inputs) }');
  t.like(await t.throwsAsync(Rx.toArray(stream), { message: /^timeout:/ }), {
    stage: 'merge(array, manual) → skip → own → own → timeout',
  });
  const { kept, unread } = Rx.splitLabelled([1, 2, 3], ['kept', 'unread'], { buffer: 1 });
  await Rx.toArray(kept);
  await t.throwsAsync(Rx.toArray(unread), { name: 'BufferOverflowError', message: /^splitLabelled\.unread:/ });
});

test('options for a function that has none are refused, with the function that has them', t => {
  t.throws(() => Rx.Ops.transform(String, { concurrency: 2 }), { message: /use transformConcurrent/ });
  t.throws(() => Rx.merge([], { concurrency: 2 }), { message: /flatMap/ });
  t.notThrows(() => [[1]].map(Rx.flatten));
});

test('scan and reduce start from the first value when they are given no other', async t => {
  const join = (text, letter) => `${text}${letter}`;
  t.deepEqual(await through(['a', 'b'], Rx.Ops.scan(join)), ['a', 'ab']);
  t.deepEqual(await through(['a'], Rx.Ops.scan(join, undefined)), ['undefineda']);
  t.is(await Rx.wrap(['a', 'b']).reduce(join), 'ab');
  await t.throwsAsync(Rx.reduce([], join), { message: /initial must be given/ });
});

test('an input is a source for sinks and operators, and a read that they cut short loses no value', timeline, {
  source: 'a-----b-c|',
  through: Rx.operator(async function* (input) {
    yield await Rx.toArray(input, { maximumWait: 3 });
    yield* Rx.transform(input, letter => letter.toUpperCase());
  }),
  expect: '---[a]--B-C|',
});
