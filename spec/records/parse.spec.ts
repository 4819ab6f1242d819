import test from 'ava';
import * as Rx from 'pullrx';
import * as Node from 'pullrx/node';
import * as Web from 'pullrx/web';
import { z } from 'zod';
import { clocked, delay, finish } from '../support/clock.js';
import { scratchFolder } from '../support/folder.js';
import { outcomeOf } from '../support/probe.js';

/** Each text has the ids "1", "x" and "3", of which the second is on line 3. */
const READERS = {
  csvRows: { text: 'id\n1\n"x"\n3\n', second: '"x"' },
  jsonLines: { text: '{"id":"1"}\n\n{"id":"x"}\n{"id":"3"}\n', second: '{"id":"x"}' },
};

const NO_NUMBER = new Error('no number');
function numberOf({ id }) {
  if (id === 'x') throw NO_NUMBER;
  return Number(id);
}
const PARSERS = [numberOf, async row => numberOf(row)];

for (const [name, { text, second }] of Object.entries(READERS)) {
  const read = Node[name];

  test(`${name} emits what parse gives for the value alone, even undefined, in both entries`, async t => {
    for (const entry of [Node, Web]) {
      const [given] = await Rx.toArray(entry[name]([text], { parse: (...all) => all }));
      t.deepEqual(given, [{ id: '1' }]);
      t.deepEqual(await Rx.toArray(entry[name]([text], { parse() {} })), [undefined, undefined, undefined]);
    }
  });

  test(
    `${name} awaits one call of parse after another`,
    clocked(async (t, clock) => {
      const parse = ({ id }) => delay(id === '1' ? 30 : 10, id);
      t.deepEqual(await finish(clock, Rx.toArray(read([text], { parse }))), ['1', 'x', '3']);
      t.is(clock.now, 50);
    }),
  );

  test(`in ${name}, what parse throws or rejects with is the cause of an error with the line and text`, async t => {
    for (const parse of PARSERS) {
      const { values, error } = await outcomeOf(read([text], { parse }));
      t.deepEqual(values, [1]);
      t.like(error, { line: 3, text: second, message: `${name}: line 3 of the input fails parse: no number` });
      t.is(error.cause, NO_NUMBER);
    }
  });

  test(`in ${name}, onInvalid skips what fails parse, and the rest keep their positions`, async t => {
    const path = scratchFolder(t).file('rows', text);
    for (const parse of PARSERS) {
      const lines = [];
      const options = { parse, onInvalid: ({ line }) => lines.push(line) };
      const placed = await Rx.toArray(read(path, { ...options, positions: true }));
      t.deepEqual(
        placed.map(({ value }) => value),
        [1, 3],
      );
      t.deepEqual(await Rx.toArray(read(path, { ...options, after: placed[0].position })), [3]);
      t.deepEqual(lines, [3, 3]);
    }
  });

  test(`${name} takes the parse of a zod schema, and gives its issues on one line`, async t => {
    const schema = z.object({ id: z.string().regex(/\d/, 'needs a digit').transform(Number) });
    for (const parse of [schema.parse, schema.parseAsync]) {
      const { values, error } = await outcomeOf(read([text], { parse }));
      t.deepEqual(values, [{ id: 1 }]);
      t.regex(error.message, /fails parse: id: needs a digit$/);
      t.true(error.cause instanceof z.ZodError);
    }
  });
}

test('parse gets a row after its columns are read, and never a bad one', async t => {
  const options = { columns: { id: 'number' }, parse: ({ id }) => id + 1, onInvalid() {} };
  t.deepEqual(await Rx.toArray(Node.csvRows([READERS.csvRows.text], options)), [2, 4]);
});

test('whatever parse throws is told on one line', async t => {
  const issues = [{ message: 'too few', path: [{ key: 'tags' }, 0] }, { message: 'too old' }];
  for (const [thrown, reason] of [
    ['plain text', 'plain text'],
    [undefined, 'undefined'],
    [new Error('two \r\n  lines,  spaced'), 'two lines,  spaced'],
    [{ issues }, 'tags.0: too few; too old'],
    [{ issues: [null], message: 'other issues' }, 'other issues'],
  ]) {
    const { error } = await outcomeOf(Node.jsonLines(['1'], { parse: () => Promise.reject(thrown) }));
    t.is(error.message, `jsonLines: line 1 of the input fails parse: ${reason}`);
  }
});
