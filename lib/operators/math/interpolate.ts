import { expectFinite, expectFraction, expectOptions } from '../../base/checks.js';
import { type InterpolateOptions, mix, shaping, shapingChecks } from '../../numbers/shaping.js';
import { resolve } from '../../stream/resolve.js';
import type { Source } from '../../stream/source.js';
import type { Stream } from '../../stream/stream.js';
import { computing } from './compute-with-previous.js';

/** Options of the `interpolate` operator. */
export interface InterpolateStreamOptions extends InterpolateOptions {
  /** The fraction of the remaining distance that each value or ping covers. Default: 0.1. */
  amount?: number | undefined;
  /** Once this fraction of the whole distance is covered, the output jumps to the target. Default: 0.99. */
  snapAt?: number | undefined;
}

/**
 * Moves part of the way towards the latest value, on each value or ping. Follow it with `timeoutPing` to keep moving
 * while the source is silent.
 *
 * @example
 * await Rx.toArray(Rx.interpolate([0, 8, 8, 8], { amount: 0.5, snapAt: 0.8 })); // => [0, 4, 6, 8]
 */
export function interpolate(source: Source<number>, options: InterpolateStreamOptions = {}): Stream<number> {
  const expectAmount = options?.limits ? expectFinite : expectFraction;
  expectOptions('interpolate', options, { ...shapingChecks, amount: expectAmount, snapAt: expectFraction });
  const { amount = 0.1, snapAt = 0.99 } = options;
  const shape = shaping(options);
  return computing('interpolate', resolve('interpolate', source), () => {
    let from = NaN;
    let to = NaN;
    return (previous, value) => {
      expectFinite('interpolate', 'each value', previous);
      expectFinite('interpolate', 'each value', value);
      if (value !== to) {
        from = previous;
        to = value;
      }
      const next = mix(shape(amount), previous, to);
      const hasArrived = from === to || (next - from) / (to - from) >= snapAt;
      return hasArrived ? to : next;
    };
  });
}
