import { PassThrough } from 'node:stream';
import test from 'ava';
import * as Rx from 'pullrx';
import { writeCsv } from 'pullrx/node';
import { toCsv } from 'pullrx/web';
import { warn } from '../../lib/base/warn.js';
import { warningsOf } from '../support/warnings.js';

test('a warning has the name PullrxWarning and its code, and each code is given once', async t => {
  const warnings = await warningsOf(() => {
    warn('PULLRX_ONE', 'first');
    warn('PULLRX_ONE', 'second');
    warn('PULLRX_TWO', 'third');
  });
  t.deepEqual(warnings, [
    { name: 'PullrxWarning', code: 'PULLRX_ONE', message: 'first' },
    { name: 'PullrxWarning', code: 'PULLRX_TWO', message: 'third' },
  ]);
});

test('a warning goes to the console where there is no emitWarning', async t => {
  const [{ emitWarning }, { warn: original }] = [process, console];
  t.teardown(() => {
    process.emitWarning = emitWarning;
    console.warn = original;
  });
  const logged = [];
  process.emitWarning = undefined;
  console.warn = message => logged.push(message);
  await warningsOf(() => {
    warn('PULLRX_ONE', 'first');
    warn('PULLRX_ONE', 'second');
  });
  t.deepEqual(logged, ['[PULLRX_ONE] PullrxWarning: first']);
});

test('the first formula in a process gives a warning that names the cell and both remedies', async t => {
  const warnings = await warningsOf(async () => {
    await writeCsv([{ note: 'fine' }, { note: '=A1' }, { note: '@b' }], new PassThrough());
    t.deepEqual(await Rx.toArray(toCsv([['=A2']])), ["'=A2\n"]);
  });
  t.deepEqual(
    warnings.map(({ code }) => code),
    ['PULLRX_CSV_FORMULA'],
  );
  t.regex(warnings[0].message, /^writeCsv: column "note" of row 2 is "=A1".*formulas: 'keep'.*formulas: 'escape'/);
});

test('no warning is given if formulas is set, or for negative numbers', async t => {
  const warnings = await warningsOf(async () => {
    for (const formulas of ['keep', 'escape'] as const) await Rx.toArray(toCsv([['=A1']], { formulas }));
    await Rx.toArray(toCsv([[-1, '-1', -1n, '-']]));
  });
  t.deepEqual(warnings, []);
});
