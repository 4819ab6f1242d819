import * as Rx from 'pullrx';
import { expect, test, vi } from 'vitest';
import { EXPECTED, timesOn } from './scenario.js';

test('fake timers', async () => {
  vi.useFakeTimers();
  expect(await timesOn(Rx, () => vi.advanceTimersByTime(1))).toEqual(EXPECTED);
});
