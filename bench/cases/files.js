import { once } from 'node:events';
import { createReadStream, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { BareLines } from '../bare-lines.js';
import { writeRecords } from '../records.js';
import { drain, mix, numbers, pullrx } from '../work.js';

const items = 500_000;
const prepare = folder => ({ input: writeRecords(join(folder, 'log.jsonl'), items) });
const readline = path => createInterface({ input: createReadStream(path), crlfDelay: Infinity });
const load = async () => ({ ...(await pullrx()), ...(await pullrx('/node')) });
const weigh = (checksum, line) => mix(checksum, line.length);

function prepareShort(folder) {
  const input = join(folder, 'short.log');
  writeFileSync(
    input,
    numbers(items)
      .map(id => `GET /orders/${id}\n`)
      .join(''),
  );
  return { input };
}

const reading = (size, prepare) => ({
  [`lines of ${size} bytes, for await`]: {
    items,
    prepare,
    unit: 'ns a line',
    targets: { readline: 2.2 },
    contestants: {
      async pullrx(path) {
        const { lines } = await load();
        return () => drain(lines(path), weigh);
      },
      readline: path => () => drain(readline(path), weigh),
      'the least that an iterator can do': path => () => drain(new BareLines(path), weigh),
    },
  },
  [`lines of ${size} bytes, reduce`]: {
    items,
    prepare,
    unit: 'ns a line',
    contestants: {
      async pullrx(path) {
        const { reduce, lines } = await load();
        return () => reduce(lines(path), weigh, 0);
      },
      "readline, on('line')": path => async () => {
        let checksum = 0;
        await once(
          readline(path).on('line', line => (checksum = weigh(checksum, line))),
          'close',
        );
        return checksum;
      },
    },
  },
});

export const files = {
  ...reading(80, prepare),
  ...reading(19, prepareShort),
  'jsonLines with positions, for await': {
    items,
    prepare,
    unit: 'ns a line',
    targets: { 'without positions': 1 / 1.5 },
    contestants: {
      async pullrx(path) {
        const { jsonLines } = await load();
        return () => drain(jsonLines(path, { positions: true }), (checksum, { value }) => mix(checksum, value.id));
      },
      async 'without positions'(path) {
        const { jsonLines } = await load();
        return () => drain(jsonLines(path), (checksum, value) => mix(checksum, value.id));
      },
    },
  },
  'jsonLines, filter, field, average': {
    items,
    prepare,
    unit: 'ns a line',
    targets: { "readline, on('line')": 1 },
    contestants: {
      async pullrx(path) {
        const { run, Ops, reduce, jsonLines } = await load();
        const averages = run(
          jsonLines(path),
          Ops.filter(({ level }) => level === 'info'),
          Ops.field('millis'),
          Ops.average(),
        );
        return () => reduce(averages, (_, average) => average, 0);
      },
      "readline, on('line')": path => async () => {
        let [total, count] = [0, 0];
        const reader = readline(path).on('line', line => {
          const { level, millis } = JSON.parse(line);
          if (level !== 'info') return;
          total += millis;
          count++;
        });
        await once(reader, 'close');
        return total / count;
      },
    },
  },
};
