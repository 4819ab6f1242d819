import test from 'ava';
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
