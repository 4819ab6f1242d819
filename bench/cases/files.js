import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { writeRecords } from '../records.js';
import { pullrx } from '../work.js';

const items = 500_000;
const prepare = folder => ({ input: writeRecords(join(folder, 'log.jsonl'), items) });
const readline = path => createInterface({ input: createReadStream(path), crlfDelay: Infinity });
const load = async () => ({ ...(await pullrx()), ...(await import('../../dist/node/index.js')) });

export const files = {
  'lines into reduce': {
    items,
    prepare,
    unit: 'ns a line',
    targets: { 'for await over readline': 2 },
    contestants: {
      async pullrx(path) {
        const { reduce, lines } = await load();
        return () => reduce(lines(path), (length, line) => length + line.length, 0);
      },
      'for await over readline': path => async () => {
        let length = 0;
        for await (const line of readline(path)) length += line.length;
        return length;
      },
      'hand-written split of each chunk': path => async () => {
        let [length, rest] = [0, ''];
        for await (const chunk of createReadStream(path, 'utf8')) {
          const lines = (rest + chunk).split('\n');
          rest = lines.pop();
          for (const line of lines) length += line.length;
        }
        return length;
      },
    },
  },
  'jsonLines, filter, field, average': {
    items,
    prepare,
    unit: 'ns a line',
    targets: { 'hand-written readline loop': 1 },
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
      'hand-written readline loop': path => async () => {
        let [total, count] = [0, 0];
        for await (const line of readline(path)) {
          const { level, millis } = JSON.parse(line);
          if (level !== 'info') continue;
          total += millis;
          count++;
        }
        return total / count;
      },
    },
  },
};
