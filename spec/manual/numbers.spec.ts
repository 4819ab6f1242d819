// The statements in docs/reference/numbers.md that spec/numbers/, spec/flow/ and spec/colour/ do not hold.
import test from 'ava';
import { interpolator } from 'pullrx/colour';
import * as Flow from 'pullrx/flow';
import * as Numbers from 'pullrx/numbers';

const origin = { x: 0, y: 0 };
const nothing = () => {};

/** Each function with good arguments. The functions that some of them return have rows of their own. */
const CALLS = {
  clamp: [Numbers.clamp, 1, 0, 2],
  interpolate: [Numbers.interpolate, 0.5, 0, 1],
  'interpolate of two ends': [Numbers.interpolate, 0, 1],
  'the function of two ends': [Numbers.interpolate(0, 1), 0.5],
  'interpolate of an amount': [Numbers.interpolate, 0.5],
  'the function of an amount': [Numbers.interpolate(0.5), 0, 1],
  interpolatorStepped: [Numbers.interpolatorStepped, 0.1, 0, 1, 0],
  interpolatorInterval: [Numbers.interpolatorInterval, 10, 0, 1],
  'an interpolator': [Numbers.interpolatorStepped(0.1), 1, 0],
  'Points.interpolate': [(amount, x, y, z) => Numbers.Points.interpolate(amount, origin, { x, y, z }), 0.5, 1, 1, 1],
  scale: [Numbers.scale, 1, 0, 2, 0, 1],
  scaleClamped: [Numbers.scaleClamped, 1, 0, 2, 0, 1],
  scaler: [Numbers.scaler, 0, 2, 0, 1],
  'the function of scaler': [Numbers.scaler(0, 2), 1],
  percentPingPong: [Numbers.percentPingPong, 0.5],
  sleep: [Flow.sleep, 0],
  interval: [Flow.interval, nothing, 1],
  continuously: [Flow.continuously, nothing, 1],
  'a colour interpolator': [interpolator(['red']), 0.5],
};

test('NaN is refused in place of any argument', t => {
  for (const [name, [fn, ...good]] of Object.entries(CALLS)) {
    t.notThrows(() => fn(...good), name);
    for (const index of good.keys()) {
      t.throws(() => fn(...good.with(index, NaN)), { message: /got NaN/ }, `${name}, argument ${index + 1}`);
    }
  }
});

test('an amount goes through limits, then transform, then easing', t => {
  const options = { limits: 'wrap', transform: amount => amount / 2, easing: 'quadIn' };
  t.is(Numbers.interpolate(1.5, 0, 16, options), 1);
});

test('an empty input range gives outMax in each way of scaling', t => {
  t.deepEqual(
    [Numbers.scale(1, 3, 3, 0, 9), Numbers.scaleClamped(1, 3, 3, 0, 9), Numbers.scaler(3, 3, 0, 9)(1)],
    [9, 9, 9],
  );
});

test('a colour comes in the notation of the space that it was blended in', t => {
  const blend = space => interpolator(['red', 'blue'], { space })(0.5);
  for (const space of ['oklch', 'oklab', 'lch', 'lab', 'hsl', 'hwb'])
    t.true(blend(space).startsWith(`${space}(`), space);
  for (const space of ['srgb', 'rgb']) t.is(blend(space), 'color(srgb 0.5 0 0.5)');
});
