import { drain, mix, pullrx } from '../work.js';

const items = 200_000;
const SIZE = 10_000;

async function* requests() {
  for (let time = 0; time < items; time++) yield { time, path: time % 100, millis: time % 7 };
}

const weigh = (checksum, { start, key, value }) => mix(mix(mix(checksum, start), key), value);

export const longRunning = {
  'windowBy of a generator, 100 keys': {
    items,
    targets: { 'hand-written loop': 0.5 },
    contestants: {
      async pullrx() {
        const { windowBy } = await pullrx();
        const fold = { initial: () => 0, reduce: (total, { millis }) => total + millis };
        return () =>
          drain(
            windowBy(requests(), { time: ({ time }) => time, size: SIZE, key: ({ path }) => path, ...fold }),
            weigh,
          );
      },
      'hand-written loop': () => async () => {
        let [checksum, start] = [0, 0];
        const totals = new Map();
        const close = () => {
          for (const [key, value] of totals) checksum = weigh(checksum, { start, key, value });
          totals.clear();
          start += SIZE;
        };
        for await (const { time, path, millis } of requests()) {
          if (time >= start + SIZE) close();
          totals.set(path, (totals.get(path) ?? 0) + millis);
        }
        close();
        return checksum;
      },
    },
  },
};
