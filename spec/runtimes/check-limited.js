// check.js, for a Node that has no process.getBuiltinModule.
import assert from 'node:assert/strict';
import process from 'node:process';
import * as Rx from 'pullrx';
import { limitedChecks } from './limited.js';
import { report } from './report.js';
import { webChecks } from './web.js';

const checks = {
  // This Node cannot require an ES module, so what it gets is a second copy.
  async 'require works'() {
    const { default: required } = await import('./required.cjs');
    const lines = required['pullrx/web'].lines(new Response('a\nb'));
    assert.deepEqual(await required['pullrx'].toArray(lines), ['a', 'b']);
  },
  ...limitedChecks(Rx),
  ...webChecks,
};

process.exitCode = (await report(checks)) ? 0 : 1;
