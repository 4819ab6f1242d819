import test from 'ava';
import * as Rx from 'pullrx';
import { csvRows } from 'pullrx/node';
import { warningsOf } from '../support/warnings.js';

const codesOf = async (input, options?) =>
  (await warningsOf(() => Rx.toArray(csvRows(input, options)))).map(({ code }) => code);

test('lines that have lost their breaks give a warning, and a header alone gives none', async t => {
  t.deepEqual(await codesOf(['id,town', '1,Oslo']), ['PULLRX_CSV_JOINED_LINES']);
  for (const input of [['id,town'], [...'id,town,total'], ['id,town', ',total\n1,Oslo,', '4']])
    t.deepEqual(await codesOf(input), []);
});

test('decimal gives a warning unless a column is read as a number', async t => {
  for (const columns of [undefined, ['number'], { number: 'text' }])
    t.deepEqual(await codesOf(['number\n1\n'], { columns, decimal: ',' }), ['PULLRX_CSV_UNUSED_DECIMAL']);
  t.deepEqual(await codesOf(['number\n1\n'], { columns: { number: 'number?' }, decimal: ',' }), []);
});
