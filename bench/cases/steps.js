import { libraries } from '../libraries.js';
import { drain, generate, mix, numbers } from '../work.js';

const items = 100_000;
const values = numbers(items);

// Six values in ten get through both filters.
const [triple, notFourth, increment, notFifth] = [x => x * 3, x => x % 4 !== 0, x => x + 1, x => x % 5 !== 0];
export const FIVE_STEPS = [['map', triple], ['filter', notFourth], ['map', increment], ['filter', notFifth], ['sum']];

/** The floor: the same five steps with no library. */
function byHand() {
  let [total, checksum] = [0, 0];
  return {
    put(value) {
      const tripled = triple(value);
      if (notFourth(tripled) && notFifth(increment(tripled))) checksum = mix(checksum, (total += increment(tripled)));
    },
    result: () => checksum,
  };
}

function handLoop() {
  const { put, result } = byHand();
  for (let index = 0; index < items; index++) put(values[index]);
  return result();
}

async function handAsyncLoop() {
  const { put, result } = byHand();
  for await (const value of generate(items)) put(value);
  return result();
}

const jobs = {
  'array, five steps, for await': {
    job: ({ iterate }, steps, length) => drain(iterate(length === items ? values : numbers(length), steps)),
    peers: ['ix', 'iter-ops', 'iter-ops, synchronous pipe', 'streaming-iterables', 'Effect', 'Node Readable'],
    floor: handLoop,
    targets: { 'iter-ops, synchronous pipe': 1 },
  },
  'async generator, five steps, for await': {
    job: ({ iterate }, steps, length) => drain(iterate(generate(length), steps)),
    peers: ['ix', 'iter-ops', 'streaming-iterables', 'Effect', 'Node Readable'],
    floor: handAsyncLoop,
    targets: { 'iter-ops': 1.3 },
  },
  'array, five steps, reduce': {
    job: ({ reduce }, steps, length) => reduce(length === items ? values : numbers(length), steps, mix),
    peers: [
      'RxJS',
      'ix',
      'iter-ops',
      'iter-ops, synchronous pipe',
      'iter-ops, synchronous pipe, for of',
      'streaming-iterables',
      'Effect',
      'Node Readable',
    ],
    floor: handLoop,
    targets: { RxJS: 1.1, 'iter-ops, synchronous pipe': 1, 'iter-ops, synchronous pipe, for of': 1 },
  },
  'async generator, five steps, reduce': {
    job: ({ reduce }, steps, length) => reduce(generate(length), steps, mix),
    peers: ['RxJS', 'ix', 'iter-ops', 'streaming-iterables', 'Effect', 'Node Readable'],
    floor: handAsyncLoop,
    targets: { RxJS: 1.1, 'iter-ops': 1.3 },
  },
  'set, five steps, onValue': {
    job({ push }, steps, length) {
      let checksum = 0;
      const set = push(steps, value => void (checksum = mix(checksum, value)));
      for (let value = 0; value < length; value++) set(value);
      return checksum;
    },
    peers: ['RxJS'],
    floor: handLoop,
    targets: { RxJS: 1.1 },
  },
};

// Values of many types through many callbacks, so that the engine can no longer specialise a library for one pipeline.
const DETOURS = [
  [x => String(x), text => text.length > 1, text => text.length],
  [x => ({ x }), point => point.x % 2 === 0, point => point.x],
  [x => [x, x], pair => pair[0] > 3, pair => pair[1]],
  [x => x / 7, share => share > 1, share => Math.floor(share)],
  [x => ({ id: x, name: 'row' }), row => row.id % 3 !== 0, row => row.name.length],
];

async function runTwentyOthers(name, library, job) {
  for (let index = 0; index < 20; index++) {
    const steps = [DETOURS[index % 5], ...DETOURS.slice(0, index / 5)].flatMap(([into, test, back]) => [
      ['map', into],
      ['filter', test],
      ['map', back],
    ]);
    await job(library, steps, 2000);
    await library.reduce(name.includes('synchronous') ? numbers(500) : generate(500), steps, (a, b) => a + b);
  }
  // pullrx has one loop for every kind of source and operator, so it gets more to put up with.
  if (name === 'pullrx') await (await import('../memory/pipelines.js')).runEach(2000);
}

function describe({ job, peers, floor, targets }, crowded) {
  const contestant = name => async () => {
    const library = await libraries[name]();
    if (crowded) await runTwentyOthers(name, library, job);
    return () => job(library, FIVE_STEPS, items);
  };
  const names = ['pullrx', ...peers.filter(name => !crowded || name in targets)];
  const contestants = Object.fromEntries(names.map(name => [name, contestant(name)]));
  return { items, targets, contestants: crowded ? contestants : { ...contestants, 'hand-written loop': () => floor } };
}

export const steps = Object.fromEntries([
  ...Object.entries(jobs).map(([name, job]) => [name, describe(job, false)]),
  ...Object.entries(jobs).map(([name, job]) => [`${name}, after twenty other pipelines`, describe(job, true)]),
]);
