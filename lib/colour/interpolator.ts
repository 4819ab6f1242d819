import { formatCss, interpolate, parse } from 'culori';
import { expectArray, expectOptions, expectString, oneOf, refuse } from '../base/checks.js';
import { clamp } from '../numbers/clamp.js';
import { expectNumber } from '../numbers/shaping.js';

const SPACES = ['oklch', 'oklab', 'lch', 'lab', 'hsl', 'hwb', 'srgb', 'rgb'] as const;

/** Options of the colour `interpolator`. */
export interface ColourOptions {
  /** The colour space to blend in. Default: `'oklch'`. */
  space?: (typeof SPACES)[number] | undefined;
}

/**
 * Returns a function that blends `colours` into one CSS colour. Its amount is clamped to the range 0 to 1, over which
 * the colours are evenly spaced.
 *
 * @example
 * Colour.interpolator(['black', 'white'], { space: 'srgb' })(0.5); // => 'color(srgb 0.5 0.5 0.5)'
 */
export function interpolator(colours: readonly string[], options: ColourOptions = {}): (amount: number) => string {
  expectArray('interpolator', 'colours', colours);
  if (!colours.length) refuse('interpolator', 'the number of colours', 'at least 1', 0, RangeError);
  expectOptions('interpolator', options, { space: oneOf(...SPACES) });
  const stops = colours.map((colour, index) => {
    expectString('interpolator', `colours[${index}]`, colour);
    return (
      parse(colour.trim().toLowerCase()) ??
      refuse('interpolator', `colours[${index}]`, 'a CSS colour', colour, RangeError)
    );
  });
  const { space = 'oklch' } = options;
  const blend = interpolate(stops.length > 1 ? stops : [stops[0], stops[0]], space === 'srgb' ? 'rgb' : space);
  return amount => {
    expectNumber('interpolator', 'amount', amount);
    return formatCss(blend(clamp(amount)));
  };
}
