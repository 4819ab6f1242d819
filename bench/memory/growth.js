// Prints the time for each item, in ns, of one kind of work at one size.
import * as Rx from '../../dist/index.js';
import { lines } from '../../dist/node/index.js';
import { drain, generate, numbers } from '../work.js';

const works = {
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
