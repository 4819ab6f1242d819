// Prints the time for each item, in ns, of one kind of work at one size.
import { drain, generate, numbers, pullrx } from '../work.js';

const [Rx, { lines }] = [await pullrx(), await pullrx('/node')];
const counting = amount => Rx.From.count({ amount });
const nothing = () => {};

const works = {
  async mergeSorted(sources) {
    await drain(
      Rx.mergeSorted(
        numbers(sources).map(first => generate(200, first, sources)),
        (a, b) => a - b,
      ),
    );
    return sources * 200;
  },
  async windowKeys(keys) {
    const options = {
      time: value => value,
      size: keys * 4,
      key: value => value % keys,
      initial: () => 0,
      reduce: count => count + 1,
    };
    await Rx.forEach(Rx.windowBy(counting(800_000), options), nothing);
    return 800_000;
  },
  async overlaps(windows) {
    const options = {
      time: value => value,
      size: windows * 100,
      step: 100,
      initial: () => 0,
      reduce: count => count + 1,
    };
    await Rx.forEach(Rx.windowBy(counting(100_000), options), nothing);
    return 100_000 * windows;
  },
  async callKeys(keys) {
    const options = { concurrency: keys, key: value => value % keys };
    await Rx.forEach(
      Rx.transformConcurrent(counting(400_000), async value => value, options),
      nothing,
    );
    return 400_000;
  },

  async merge(sources) {
    await drain(Rx.merge(numbers(sources).map(() => generate(200))));
    return sources * 200;
  },
  async queue(length) {
    const source = Rx.manual();
    const reading = drain(source);
    for (let value = 0; value < length; value++) source.set(value);
    source.dispose();
    await reading;
    return length;
  },
  subscribers(count) {
    const source = Rx.manual();
    let calls = 0;
    const leavers = numbers(count).map(() => source.onValue(() => void calls++));
    for (let value = 0; value < 100; value++) source.set(value);
    for (const leave of leavers) leave();
    return calls;
  },
  async line(kilobytes) {
    const chunks = Array(kilobytes).fill(Buffer.alloc(1024, 'x'));
    return (await Rx.takeNextValue(lines(chunks))).length;
  },
  plainLine: kilobytes => Buffer.concat(Array(kilobytes).fill(Buffer.alloc(1024, 'x'))).toString().length,
};

const [work, size] = process.argv.slice(2);
async function measure() {
  const start = performance.now();
  let items = 0;
  while (performance.now() - start < 500) items += await works[work](Number(size));
  return ((performance.now() - start) * 1e6) / items;
}
await measure();
console.log(await measure());
