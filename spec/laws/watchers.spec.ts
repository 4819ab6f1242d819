// `monitor` and `progress` only watch. Put before or after any operator, they change nothing that a reader can see.
import test from 'ava';
import * as Rx from 'pullrx';
import { delay, onFakeClock, settle } from '../support/clock.js';
import { leftOpen, probe } from '../support/probe.js';
import { formsOf, operatorRows } from './operator-rows.js';

const { From, Ops } = Rx;
const error = new Error('failed');
const same = value => value;
const ignore = () => {};
const watchers = { monitor: Ops.monitor(ignore, { every: 7 }), progress: Ops.progress(ignore, { every: 7 }) };

/** A pushed source that is given a burst, and then `end`. */
const pushed = end => ({
  make: () => From.number(0),
  async act(world, clock) {
    for (const burst of [[1], [2, 3, 4]]) {
      await clock.tickAsync(30);
      for (const value of burst) {
        world.source.set(value);
        world.note('set has returned');
      }
    }
    end(world);
  },
});

const stuck = end => ({
  make: () => Rx.tap([1, 2], value => value === 2 && new Promise(ignore)),
  act: (world, clock) => clock.tickAsync(100).then(() => end(world)),
});

const scripts = {
  'a pulled source that ends': { make: () => probe([1, 2, 3], { every: 10, closeTakes: 3 }) },
  'a pulled source that fails': { make: () => probe([1, 2, 3], { every: 10, error }) },
  'a reader who leaves': { make: () => probe([1, 2, 3], { every: 10, closeTakes: 3 }), take: 1 },
  'a pinged source': { make: () => From.func(() => 1), act: ({ stream }) => stream.ping() },
  'a disposed source': pushed(({ source }) => source.dispose('the reason')),
  'a disposed stream': pushed(({ stream }) => stream.dispose('the reason')),
  'an end from downstream': { ...pushed(({ controller }) => controller.abort()), until: true },
  'a stuck step that is disposed': stuck(({ source }) => source.dispose('the reason')),
  'an end that comes while a failed run is closing': {
    make: () => Rx.tap(probe([1, 2], { closeTakes: 200 }), value => value === 2 && Promise.reject(error)),
    act: ({ controller }, clock) => clock.tickAsync(100).then(() => controller.abort()),
    until: true,
  },
  'a stuck step and an end from downstream': { ...stuck(({ controller }) => controller.abort()), until: true },
};

/** Each is slow, so that values queue up, and returns the way to leave. */
const readers = {
  sink(stream, note) {
    const controller = new AbortController();
    Rx.forEach(stream, value => delay(20, note(value)), { signal: controller.signal }).then(() => note('end'), note);
    return () => controller.abort('left');
  },
  subscriber: (stream, note) => stream.on(message => delay(20, note(message))),
};

/** All that a reader sees, and when. */
function observe(build, { make, act = ignore, take, until }, read) {
  return onFakeClock(async clock => {
    const [source, controller, log] = [make(), new AbortController(), []];
    const note = event => log.push([clock.now, event]);
    let stream = build(source);
    if (take) stream = Rx.take(stream, take);
    if (until) stream = Rx.takeUntil(stream, controller.signal);
    const leave = read(stream, note);
    await settle();
    await act({ source, stream, controller, note }, clock);
    await clock.tickAsync(300);
    leave();
    await clock.tickAsync(50);
    return { log, timers: clock.countTimers(), faults: 'opened' in source && leftOpen(source) };
  });
}

for (const [name, { args = () => [] }] of Object.entries(operatorRows)) {
  const apply = source => formsOf(name).direct(source, args(same));

  test(`monitor and progress are invisible before and after ${name}`, async t => {
    for (const [title, script] of Object.entries(scripts))
      for (const [reader, read] of Object.entries(readers)) {
        const expected = await observe(source => apply(Rx.run(source)), script, read);
        for (const [watcher, watch] of Object.entries(watchers)) {
          const label = `${watcher}, ${title}, a ${reader}`;
          t.deepEqual(await observe(source => apply(watch(source)), script, read), expected, `before: ${label}`);
          t.deepEqual(await observe(source => watch(apply(source)), script, read), expected, `after: ${label}`);
        }
      }
  });
}

for (const [name, watch] of Object.entries(watchers)) {
  test(`a reader who comes late gets the replay through ${name}`, async t => {
    const [source, seen] = [Rx.manual({ replay: 1 }), []];
    const stream = watch(source);
    stream.onValue(ignore);
    source.set('kept');
    stream.onValue(value => seen.push(value));
    await settle();
    stream.dispose();
    t.deepEqual(seen, ['kept']);
  });

  test(`a long chain of steps still runs inside set behind ${name}`, t => {
    const [source, seen] = [Rx.manual(), []];
    const leave = Rx.run(source, ...Array(200).fill(Ops.skip(0)), watch).onValue(value => seen.push(value));
    source.set(1);
    leave();
    t.deepEqual(seen, [1]);
  });
}
