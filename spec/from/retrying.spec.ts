import test from 'ava';
import * as Rx from 'pullrx';
import { clocked, finish } from '../support/clock.js';
import { outcomeOf, probe } from '../support/probe.js';
import { scripted, timeline } from '../support/timeline.js';

const { From } = Rx;
const error = new Error('failed');

test('a source is opened again after an error, and a value resets the attempts', timeline, {
  source() {
    const diagrams = ['a#', '#', 'b#', '#', 'c|'];
    return From.retrying(() => scripted(diagrams.shift()), { delay: () => 2 });
  },
  expect: 'a----b----c|',
});

test('a stop ends the wait', timeline, {
  source: () => From.retrying(() => scripted('a#'), { delay: () => 50 }),
  expect: 'a---!',
});

test(
  'open gets the attempt, the latest value and a signal that aborts with its source',
  clocked(async (t, clock) => {
    const calls = [];
    const open = async state => (calls.push(state) === 1 ? probe([1, 2], { error }) : Promise.reject(error));
    t.deepEqual(await finish(clock, outcomeOf(From.retrying(open))), { values: [1, 2], error });
    t.deepEqual(
      calls.map(({ attempt, last, signal }) => [attempt, last, signal.aborted]),
      [
        [1, undefined, true],
        [2, 2, true],
        [3, 2, true],
      ],
    );
    await t.throwsAsync(
      Rx.toArray(
        From.retrying(
          () => {
            throw error;
          },
          { when: () => false },
        ),
      ),
      { is: error },
    );
  }),
);

test(
  'with repeat an end opens it again, and empty ends do not use up the attempts',
  clocked(async (t, clock) => {
    const runs = [[1], [], [], [], [], [2]];
    t.deepEqual(
      await finish(
        clock,
        Rx.toArray(
          From.retrying(() => runs.shift(), { repeat: true }),
          { limit: 2 },
        ),
      ),
      [1, 2],
    );
  }),
);

test('with resetAfter, a source that greets and then fails uses up its attempts', timeline, {
  source: () => From.retrying(() => scripted('a#'), { delay: () => 2, resetAfter: 5 }),
  expect: 'a--a--a#',
});

test(
  'resetAfter is counted from each opening, and it takes a value to reset the attempts',
  clocked(async (t, clock) => {
    const [attempts, diagrams] = [[], ['a#', 'a----b#', 'a---b#', 'a--------#']];
    const open = ({ attempt }) => (attempts.push(attempt), scripted(diagrams.shift()));
    const { values } = await finish(clock, outcomeOf(From.retrying(open, { delay: () => 20, resetAfter: 5 })));
    t.deepEqual([attempts, values.join('')], [[1, 2, 2, 3], 'aababa']);
  }),
);

test(
  'with repeat and resetAfter, the delay grows for a source that greets and then ends',
  clocked(async (t, clock) => {
    const times = [];
    const open = () => (times.push(clock.now), ['hello']);
    const greetings = From.retrying(open, { repeat: true, delay: 100, resetAfter: { secs: 1 } });
    await finish(clock, Rx.toArray(greetings, { limit: 5 }));
    t.true(times[4] - times[3] >= 400);
    t.throws(() => From.retrying(open, { resetAfter: -1 }), { message: /From.retrying: resetAfter must be/ });
  }),
);
