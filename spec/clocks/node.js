import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as Rx from 'pullrx';
import { EXPECTED, timesOn } from './scenario.js';

for (const apis of [undefined, ['setTimeout']]) {
  test(`mock timers for ${apis ?? 'everything'}`, async ({ mock }) => {
    mock.timers.enable({ apis });
    assert.deepEqual(await timesOn(Rx, () => mock.timers.tick(1)), EXPECTED);
  });
}
