// A run that has been busy for 10 ms pauses for the event loop. That must not look like an input with nothing in it.
import test from 'ava';
import * as Rx from 'pullrx';
import { onBusyClock, settle } from '../support/clock.js';
import { naturals } from '../support/probe.js';

const { Ops } = Rx;
const range = length => Array.from({ length }, (_, index) => index);

/** What may stand between a pushed source and the merge. */
const routes = {
  nothing: source => source,
  steps: source => Rx.filter(Rx.transform(source, Number), () => true),
  merge: source => Rx.merge([source, Rx.merge([])]),
  concat: source => Rx.concat([source]),
  takeUntil: source => Rx.takeUntil(source, new AbortController().signal),
  catchError: source => Rx.catchError(source, () => []),
  share: source => Rx.share(source),
  monitor: source => Rx.monitor(source, () => {}),
};

const readers = {
  sink: Rx.forEach,
  async loop(stream, receive) {
    for await (const value of stream) receive(value);
  },
  onValue: (stream, receive) => new Promise(onDone => stream.onValue(receive, { onDone })),
};

for (const [name, route] of Object.entries(routes)) {
  test(`merge keeps the order of a long burst of sets that comes through ${name}`, t =>
    onBusyClock(async work => {
      for (const read of Object.values(readers)) {
        const [sources, seen] = [range(3).map(() => Rx.manual()), []];
        const reading = read(Rx.merge(sources.map(route)), value => {
          seen.push(value);
          work(0.3);
        });
        await settle();
        for (const value of range(600)) sources[((value * value) % 7) % 3].set(value);
        for (const source of sources) source.dispose();
        await reading;
        t.deepEqual(seen, range(600));
      }
    }));
}

test('an input that pauses while it drops values keeps its place', t =>
  onBusyClock(async work => {
    const [a, b] = [Rx.manual(), Rx.manual()];
    const slowly = Ops.filter(value => work(1) ?? value === 'kept');
    const values = Rx.toArray(Rx.merge([a.pipe(slowly), b]));
    for (const value of [...range(100), 'kept']) a.set(value);
    b.set('later');
    for (const source of [a, b]) source.dispose();
    t.deepEqual(await values, ['kept', 'later']);
  }));

test('combineLatestToArray goes through every state of a long burst', t =>
  onBusyClock(async work => {
    const [a, b] = [Rx.From.number(0), Rx.From.number(0)];
    const totals = Rx.toArray(Rx.transform(Rx.combineLatestToArray([a, b]), ([x, y]) => work(0.3) ?? x - y));
    for (const value of range(300)) for (const source of [a, b]) source.set(value + 1);
    for (const source of [a, b]) source.dispose();
    t.deepEqual(
      await totals,
      range(300).flatMap(() => [1, 0]),
    );
  }));

test('an endless input that gives nothing does not hold the others back', t =>
  onBusyClock(async work => {
    const barren = source => Rx.filter(source, () => work(1));
    const inputs = [naturals, naturals[Symbol.iterator](), Rx.split(naturals, { quantity: 1 })[0]];
    for (const endless of inputs) {
      const other = Rx.manual();
      const next = Rx.takeNextValue(Rx.merge([barren(Rx.merge([endless, Rx.manual()])), other]));
      await settle();
      other.set('heard');
      t.is(await next, 'heard');
    }
  }));
