import test from 'ava';
import { formatHex } from 'culori';
import { interpolator } from 'pullrx/colour';

test('it passes through its stops, and clamps the amount', t => {
  const colour = interpolator(['Red', '#00ff00', 'hsl(240 100% 50%)']);
  t.regex(colour(0.3), /^oklch\(/);
  t.deepEqual(
    [-1, 0, 0.5, 1, 2].map(amount => formatHex(colour(amount))),
    ['#ff0000', '#ff0000', '#00ff00', '#0000ff', '#0000ff'],
  );
});

test('it blends in the space asked for', t => {
  t.is(formatHex(interpolator(['red', 'blue'], { space: 'srgb' })(0.5)), '#800080');
  t.is(formatHex(interpolator(['red', 'blue'], { space: 'hsl' })(0.5)), '#ff00ff');
  t.is(formatHex(interpolator(['teal'])(0.7)), '#008080');
});

test('it names the colour that it cannot read', t => {
  t.throws(() => interpolator(['red', 'bleu']), {
    message: 'interpolator: colours[1] must be a CSS colour, got "bleu"',
  });
  t.throws(() => interpolator([]), { instanceOf: RangeError });
  t.throws(() => interpolator(['red'], { space: 'cmyk' }), { instanceOf: RangeError });
});
