import { libraries } from '../libraries.js';
import { drain } from '../work.js';
import { FIVE_STEPS } from './steps.js';

const forEach = (names, contestant) => Object.fromEntries(names.map(name => [name, () => contestant(name)]));
const ITERATING = ['pullrx', 'ix', 'iter-ops', 'streaming-iterables', 'Effect'];

export const startUp = {
  import: {
    items: 1e6,
    unit: 'ms',
    once: true,
    contestants: forEach([...ITERATING, 'RxJS'], name => async () => typeof (await libraries[name]())),
  },
  'set up and run five steps over three values': {
    items: 100,
    unit: 'ns a pipeline',
    contestants: forEach([...ITERATING, 'Node Readable', 'RxJS'], async name => {
      const { iterate, reduce } = await libraries[name]();
      const once = iterate
        ? () => drain(iterate([1, 2, 3], FIVE_STEPS))
        : () => reduce([1, 2, 3], FIVE_STEPS, (a, b) => a + b);
      return async () => {
        for (let count = 1; count < 100; count++) await once();
        return once();
      };
    }),
  },
};
