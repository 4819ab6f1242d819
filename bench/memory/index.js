import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { SHAPES, writeCsvFile } from '../csv-files.js';
import { writeArray, writeRecords } from '../records.js';
import { pullrx } from '../work.js';

export const checks = {
  async 'memory: live heap from one to ten million values (flat is under 0.5 MB more)'({ child, figure, report }) {
    for (const name of Object.keys((await import('./pipelines.js')).pipelines)) {
      const [early, late] = child('memory/heap.js', [name], ['--expose-gc']);
      report(name, `${figure(early / 1e6)} MB, then ${figure(late / 1e6)} MB`, late - early < 5e5);
    }
  },

  'memory: bytes left by each of 10,000 runs on something that outlives them (nothing is under 100)'({
    child,
    report,
  }) {
    for (const [name, bytes] of Object.entries(child('memory/many-runs.js', [], ['--expose-gc'])))
      report(name, `${Math.round(bytes)}`, bytes < 100);
  },

  'memory: a 1 GB JSON Lines file to a slow writer (under 150 MB resident)'({ child, folder, figure, report }) {
    const path = writeRecords(join(folder, 'big.jsonl'), 12_800_000);
    const { size } = statSync(path);
    const { bytes, resident } = child('memory/big-file.js', [path]);
    rmSync(path);
    report(
      `${figure(bytes / 1e9)} GB`,
      `${figure(resident / 1e6)} MB resident`,
      size >= 1e9 && bytes === size && resident < 150e6,
    );
  },

  'memory: a 1 GB CSV, and a 1 GB JSON array on one line, read and written under a heap of 64 MB'({
    child,
    folder,
    figure,
    report,
  }) {
    for (const [name, rows, write] of [
      ['big.csv', 13_200_000, (path, rows) => writeCsvFile(path, SHAPES.quoted, rows)],
      ['big.json', 12_800_000, writeArray],
    ]) {
      const path = write(join(folder, name), rows);
      const { size } = statSync(path);
      const { count, resident } = child('memory/big-document.js', [path], ['--max-old-space-size=64']);
      rmSync(path);
      report(
        `${name}, ${figure(size / 1e9)} GB`,
        `${figure(resident / 1e6)} MB resident`,
        size >= 1e9 && count === rows,
      );
    }
  },

  'memory: live heap of NEXMark from one to ten million events (flat is under 1 MB more; query 3 keeps all)'({
    child,
    figure,
    report,
  }) {
    for (const query of [1, 2, 5, 7, 8, 11]) {
      const [early, late] = child('memory/nexmark.js', [query], ['--expose-gc']);
      report(`query ${query}`, `${figure(early / 1e6)} MB, then ${figure(late / 1e6)} MB`, late - early < 1e6);
    }
  },

  'memory: bytes for each live key, or subscribed run (a key takes under 3 kB with steps, 6 kB with debounce)'({
    child,
    report,
  }) {
    const bytesOf = (...words) => child('memory/live-keys.js', words, ['--expose-gc']);
    for (const [operators, limit] of Object.entries({ step: 3000, steps: 3000, debounce: 6000 })) {
      const bytes = bytesOf('perKey', operators);
      const run =
        operators === 'step'
          ? ''
          : `; a run ${bytesOf('subscribed', operators)}, in RxJS ${bytesOf('RxJS', operators)}`;
      report(operators, `a key ${bytes}${run}`, bytes <= limit);
    }
  },

  'memory: live bytes for each of 200 files that wait in mergeSorted (little is under 400 kB)'({
    child,
    folder,
    figure,
    report,
  }) {
    const plain = writeRecords(join(folder, 'sorted.jsonl'), 100_000);
    const gzip = `${plain}.gz`;
    writeFileSync(gzip, gzipSync(readFileSync(plain)));
    for (const [name, path] of Object.entries({ plain, gzip })) {
      const [early, late] = child('memory/many-files.js', [path], ['--expose-gc']);
      rmSync(path);
      report(name, `${figure(early / 1e3)} kB, later ${figure(late / 1e3)} kB`, Math.max(early, late) < 400e3);
    }
  },

  'positions: going on 100 lines before the end of a 1 GB file (under 1 MB read)'({ child, folder, figure, report }) {
    const path = writeRecords(join(folder, 'big.jsonl'), 12_800_000);
    const { count, bytesRead, millis } = child('memory/resume.js', [path, 12_800_000 - 100]);
    rmSync(path);
    report(
      `${count} lines`,
      `${figure(bytesRead / 1e3)} kB read in ${figure(millis)} ms`,
      count === 100 && bytesRead < 1e6,
    );
  },

  'growth: ns an item, at a tenth of the size and at all of it (level is under twice as much)'({
    child,
    median,
    figure,
    report,
  }) {
    for (const [work, size, label] of [
      ['merge', 1000, 'merge of 1,000 sources'],
      ['mergeSorted', 1000, 'mergeSorted of 1,000 sources'],
      ['windowKeys', 100_000, 'windowBy, 100,000 live keys'],
      ['overlaps', 100, 'for each of 100 sliding windows'],
      ['callKeys', 100_000, 'keyed calls, 100,000 live keys'],
      ['queue', 1e6, 'a queue of a million values'],
      ['subscribers', 10_000, '10,000 subscribers'],
    ]) {
      const [small, large] = [size / 10, size].map(each =>
        median([1, 2, 3].map(() => child('memory/growth.js', [work, each]))),
      );
      report(label, `${figure(small)}, then ${figure(large)}`, large < small * 2);
    }
  },

  // Fresh memory costs more for each byte at this size whoever asks for it, so the control is one concat and decode.
  'growth: a line of 6 MB and of 60 MB, in chunks of 1 kB (ns a byte)'({ child, median, figure, report }) {
    const time = (work, size) => median([1, 2, 3].map(() => child('memory/growth.js', [work, size])));
    const [[small, large], [plainSmall, plainLarge]] = ['line', 'plainLine'].map(work => [
      time(work, 6000),
      time(work, 60_000),
    ]);
    const text = `${figure(small)}, then ${figure(large)}; the control ${figure(plainSmall)}, then ${figure(plainLarge)}`;
    report('lines', text, large / small < 2 * Math.max(plainLarge / plainSmall, 1));
  },

  async 'growth: 1,000 chained operators'({ report }) {
    const Rx = await pullrx();
    for (const name of ['tap', 'timeout', 'prefetch', 'flatMap']) {
      const operator = Rx.Ops[name]({ timeout: 60_000, prefetch: 1 }[name] ?? (value => [value]));
      const values = await Rx.toArray(Rx.run([1, 2, 3], ...Array(1000).fill(operator)));
      report(name, `gives ${values}`, `${values}` === '1,2,3');
    }
  },
};
