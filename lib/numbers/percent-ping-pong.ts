import { numberWhere } from '../base/checks.js';

/**
 * Goes from 0 up to 1 and back, for ever, touching both ends.
 *
 * @example
 * await Rx.toArray(Numbers.percentPingPong(0.5), { limit: 6 }); // => [0, 0.5, 1, 0.5, 0, 0.5]
 */
export function percentPingPong(step = 0.1): Generator<number, never, undefined> {
  numberWhere('above 0 and at most 1', value => value > 0 && value <= 1)('percentPingPong', 'step', step);
  return bounce(step);
}

/** Rounds away the noise in the last digits, so that three steps of 0.1 are 0.3. */
const tidy = (value: number): number => Math.round(value * 1e15) / 1e15;

function* bounce(step: number): Generator<number, never, undefined> {
  for (;;) {
    for (let index = 0; tidy(index * step) < 1; index++) yield tidy(index * step);
    for (let index = 0; tidy(index * step) < 1; index++) yield tidy(1 - index * step);
  }
}
