import test from 'ava';
import * as Numbers from 'pullrx/numbers';
import { clocked } from '../support/clock.js';

const {
  clamp,
  interpolate,
  interpolatorInterval,
  interpolatorStepped,
  percentPingPong,
  Points,
  scale,
  scaleClamped,
  scaler,
} = Numbers;
const calls = (count, next) => Array.from({ length: count }, () => next());

test('interpolate takes its options in all three forms', t => {
  for (const [amount, options, expected] of [
    [0.25, undefined, 25],
    [1.5, {}, 100],
    [-1, {}, 0],
    [1.5, { limits: 'wrap' }, 50],
    [2, { limits: 'wrap' }, 100],
    [0, { limits: 'wrap' }, 0],
    [-0.25, { limits: 'wrap' }, 75],
    [1.5, { limits: 'ignore' }, 150],
    [0.25, { transform: value => 1 - value }, 75],
    [0.25, { transform: value => value * 2, easing: 'quadIn' }, 25],
  ]) {
    t.is(interpolate(amount, 0, 100, options), expected);
    t.is(interpolate(0, 100, options)(amount), expected);
    t.is(interpolate(amount, options)(0, 100), expected);
  }
});

test('every easing is exact at both ends, and has its shape', t => {
  const families = {
    sine: 1 - Math.SQRT1_2,
    quad: 1 / 4,
    cubic: 1 / 8,
    quart: 1 / 16,
    quint: 1 / 32,
    expo: 0.0303,
    circ: 0.134,
    back: -0.0877,
    elastic: -0.0147,
    bounce: 0.2344,
  };
  const midpoints = { linear: 0.5, smoothstep: 0.5, smootherstep: 0.5 };
  for (const [family, middle] of Object.entries(families)) {
    Object.assign(midpoints, { [`${family}In`]: middle, [`${family}Out`]: 1 - middle, [`${family}InOut`]: 0.5 });
  }
  for (const [easing, middle] of Object.entries(midpoints)) {
    t.deepEqual([0, 1].map(interpolate(0.1, 0.3, { easing })), [0.1, 0.3], easing);
    t.true(Math.abs(interpolate(0.5, 0, 1, { easing }) - middle) < 1e-3, easing);
  }
  for (const easing of ['arch', 'bell']) t.deepEqual([0, 0.5, 1].map(interpolate(0, 1, { easing })), [0, 1, 0]);
  t.deepEqual(
    ['smoothstep', 'smootherstep'].map(easing => interpolate(0.25, 0, 1, { easing })),
    [0.15625, 0.103515625],
  );
});

test('an unknown easing lists the known ones', t => {
  t.throws(() => interpolate(0.5, { easing: 'toString' }), {
    instanceOf: RangeError,
    message: /"linear".*"bounceInOut".*got "toString"/,
  });
});

test('interpolatorStepped lands exactly, and keeps its progress when retargeted', t => {
  const values = calls(12, interpolatorStepped(0.1, 0.1, 0.3));
  t.deepEqual([values[0], values[9] < 0.3, values[10], values[11]], [0.1, true, 0.3, 0.3]);
  t.is(calls(50, interpolatorStepped(1 / 49)).at(-1), 1);
  const next = interpolatorStepped(0.25, 0, 100, 0.25);
  t.deepEqual([next(), next(200), next(undefined, 100), next()], [25, 100, 175, 200]);
});

test(
  'interpolatorInterval goes by the clock from its creation',
  clocked(async (t, clock) => {
    const value = interpolatorInterval({ secs: 1 }, 0, 100);
    clock.tick(250);
    t.deepEqual([value(), value(200)], [25, 50]);
    clock.tick(5000);
    t.deepEqual([value(), interpolatorInterval(0)()], [200, 1]);
  }),
);

test('scale is unclamped, and scaleClamped stays within even a reversed range', t => {
  t.deepEqual(
    [scale(30, 10, 20), scale(5, 0, 10, 100, 0), scale(1, 3, 3, 0, 9), scale(5, 0, 10, 0, 8, 'quadIn')],
    [2, 50, 9, 2],
  );
  t.deepEqual(
    [scaleClamped(30, 10, 20), scaleClamped(0, 10, 20, 100, 0), scaleClamped(5, 0, 10, 0, 1, 'backIn')],
    [1, 100, 0],
  );
  t.deepEqual([scaler(0, 10)(20), scaler(0, 10, 0, 1, undefined, true)(20)], [2, 1]);
});

test('clamp keeps a number in range', t => {
  t.deepEqual([clamp(-1), clamp(0.5), clamp(Infinity, 0, 9)], [0, 0.5, 9]);
});

test('percentPingPong touches both ends, and does not drift', t => {
  const take = (count, generator) => calls(count, () => generator.next().value);
  t.deepEqual(take(10, percentPingPong(0.3)), [0, 0.3, 0.6, 0.9, 1, 0.7, 0.4, 0.1, 0, 0.3]);
  t.deepEqual(take(200_004, percentPingPong()).slice(-5), [0.1, 0, 0.1, 0.2, 0.3]);
});

test('Points.interpolate has z only if a point has', t => {
  t.deepEqual(Points.interpolate(0.5, { x: 0, y: 2 }, { x: 4, y: 4 }), { x: 2, y: 3 });
  t.deepEqual(Points.interpolate(2, { x: 0, y: 0 }, { x: 1, y: 1, z: 1 }, { limits: 'ignore' }), { x: 2, y: 2, z: 2 });
  t.deepEqual(Points.interpolate(0.5, { x: 0, y: 0, z: 2 }, { x: 0, y: 0 }), { x: 0, y: 0, z: 1 });
});

test('numbers refuse bad arguments', t => {
  for (const call of [
    () => interpolate(NaN, 0, 1),
    () => interpolate(0.5, '0', 1),
    () => interpolate(0.5, 0, undefined, {}),
    () => interpolate(0.5, 0, 1, { limit: 'wrap' }),
    () => interpolatorStepped(),
    () => interpolatorInterval(-1),
    () => scale(1, 0),
    () => scaler(0, 1, 0, 1, 'wobble'),
    () => clamp(1, 2, 1),
    () => percentPingPong(0),
    () => Points.interpolate(0, { x: 1 }, { x: 1, y: 1 }),
  ]) {
    t.throws(call, { message: /must be/ });
  }
});
