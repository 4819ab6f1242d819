import test from 'ava';
import fc from 'fast-check';
import * as Rx from 'pullrx';
import { settings } from '../properties/settings.js';
import { outcomeOf, probe } from '../support/probe.js';
import { scripted, timeline } from '../support/timeline.js';

const ascending = (a, b) => a - b;

test('a value waits until every input has shown its next', timeline, {
  source: '1-4---|',
  through: Rx.Ops.mergeSorted([scripted('---2-5--|')], ascending),
  expect: '---(12)-45-|',
});

test('the result is that of a stable sort', async t => {
  const byKey = (a, b) => a.key - b.key;
  const property = fc.asyncProperty(fc.array(fc.array(fc.nat(5))), async lists => {
    const sources = lists.map((keys, source) => keys.sort(ascending).map(key => ({ key, source })));
    t.deepEqual(await Rx.toArray(Rx.mergeSorted(sources, byKey)), sources.flat().sort(byKey));
  });
  await fc.assert(property, settings(100));
});

test('an input out of order is an error that names it, and closes the others', async t => {
  const other = probe([0, 9]);
  const { values, error } = await outcomeOf(Rx.mergeSorted([other, [2, 1]], ascending));
  t.deepEqual([values, other.closes], [[0, 2], 1]);
  t.is(error.message, 'mergeSorted: sources[1] is out of order: 1 came after 2');
  await t.throwsAsync(Rx.toArray(Rx.mergeSorted([[1], [2]], (a, b) => a > b)), {
    message: /compare's result must be a number/,
  });
});

test('disorder among objects names a later stage that edits them as a possible cause', async t => {
  const rows = Rx.mergeSorted([[{ time: 1 }, { time: 2 }]], (a, b) => a.time - b.time);
  await t.throwsAsync(
    Rx.forEach(rows, row => (row.time *= 1000)),
    { message: /out of order.*a later stage changes the values/ },
  );
});
