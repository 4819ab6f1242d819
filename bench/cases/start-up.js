import { libraries } from '../libraries.js';
import { drain, locate, mix } from '../work.js';
import { FIVE_STEPS } from './steps.js';

const forEach = (names, contestant) => Object.fromEntries(names.map(name => [name, () => contestant(name)]));
const ITERATING = ['pullrx', 'ix', 'iter-ops', 'streaming-iterables', 'Effect'];

const ENTRIES = {
  pullrx: [],
  ix: ['ix/asynciterable', 'ix/asynciterable/operators'],
  'iter-ops': ['iter-ops'],
  'streaming-iterables': ['streaming-iterables'],
  Effect: ['effect/Effect', 'effect/Stream'],
  RxJS: ['rxjs'],
};

export const startUp = {
  import: {
    items: 1e6,
    unit: 'ms',
    once: true,
    targets: { 'iter-ops': 0.5 },
    // Each is resolved first, so that what is timed is the same for all: loading and running its files.
    contestants: forEach(Object.keys(ENTRIES), name => {
      const urls = name === 'pullrx' ? [locate()] : ENTRIES[name].map(entry => import.meta.resolve(entry));
      return async () => typeof (await Promise.all(urls.map(url => import(url))));
    }),
  },
  'set up and run five steps over three values, for await': settingUp(
    [...ITERATING, 'iter-ops, synchronous pipe', 'Node Readable'],
    ({ iterate }) => drain(iterate([1, 2, 3], FIVE_STEPS)),
  ),
  'set up and run five steps over three values, reduce': settingUp(
    ['pullrx', 'RxJS', 'iter-ops, synchronous pipe'],
    ({ reduce }) => reduce([1, 2, 3], FIVE_STEPS, mix),
  ),
};

function settingUp(names, once) {
  const contestants = forEach(names, async name => {
    const library = await libraries[name]();
    return async () => {
      for (let count = 1; count < 100; count++) await once(library);
      return once(library);
    };
  });
  return { items: 100, unit: 'ns a pipeline', contestants };
}
