// Prints the live bytes for each of 20,000 keys, or subscribed runs, of one kind.
import { pullrx } from '../work.js';

const [kind, operators] = process.argv.slice(2);
const COUNT = 20_000;
const MINUTE = 60_000;
const same = value => value;
const positive = value => value >= 0;
const ignore = () => {};

/** Each starts all the keys or runs, and returns what keeps them alive. */
const kinds = {
  async perKey() {
    const { manual, perKey, Ops } = await pullrx();
    const source = manual();
    const operator = {
      step: Ops.scan(Math.max, 0),
      steps: values => values.pipe(Ops.filter(positive), Ops.transform(same)),
      debounce: Ops.debounce({ elapsed: MINUTE }),
    }[operators];
    return async () => {
      const leave = perKey(source, same, operator).onValue(ignore);
      for (let key = 0; key < COUNT; key++) await source.write(key);
      return [source, leave];
    };
  },
  async subscribed() {
    const { manual, Ops } = await pullrx();
    const list =
      operators === 'steps' ? [Ops.filter(positive), Ops.transform(same)] : [Ops.debounce({ elapsed: MINUTE })];
    return () =>
      Array.from({ length: COUNT }, () => {
        const source = manual();
        const leave = source.pipe(...list).onValue(ignore);
        source.set(1);
        return [source, leave];
      });
  },
  async RxJS() {
    const { Subject, filter, map, debounceTime } = await import('rxjs');
    const list = operators === 'steps' ? [filter(positive), map(same)] : [debounceTime(MINUTE)];
    return () =>
      Array.from({ length: COUNT }, () => {
        const source = new Subject();
        const subscription = source.pipe(...list).subscribe(ignore);
        source.next(1);
        return [source, subscription];
      });
  },
};

async function liveHeap() {
  await new Promise(resolve => setTimeout(resolve, 200));
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

const start = await kinds[kind]();
const before = await liveHeap();
globalThis.kept = await start();
console.log(Math.round(((await liveHeap()) - before) / COUNT));
process.exit();
