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
