import { expect, jest, test } from '@jest/globals';
import * as Rx from 'pullrx';
import { EXPECTED, timesOn } from './scenario.js';

test('fake timers', async () => {
  jest.useFakeTimers();
  expect(await timesOn(Rx, () => jest.advanceTimersByTime(1))).toEqual(EXPECTED);
});
