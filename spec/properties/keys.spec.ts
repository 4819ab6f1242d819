// The operators by key, each against a model that keeps everything and tries everything.
import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import * as Rx from 'pullrx';
import { delay, finish, onFakeClock } from '../support/clock.js';
import { probe } from '../support/probe.js';
import { settings } from './settings.js';

const { Ops } = Rx;
const time = event => event.time;
const key = event => event.key;
const idsOf = events => events.map(({ id }) => id);
const small = (min, max) => fc.noBias(fc.integer({ min, max }));

/** Events of three keys, with gaps and disorder in their own times, and a wait before each. */
const events = fc
  .array(
    fc.record({
      key: fc.constantFrom('a', 'b', NaN),
      step: fc.constantFrom(0, 1, 1, 2, 3, 5, 40),
      behind: fc.constantFrom(0, 0, 0, 1, 4, 9, 30),
      wait: fc.constantFrom(0, 0, 10, 70),
    }),
    { maxLength: 30, size: 'max' },
  )
  .map(list => {
    let latest = -20;
    return list.map(({ key, step, behind, wait }, id) => ({ id, key, wait, time: (latest += step) - behind }));
  });

const pace = fc.record({ isAsync: fc.boolean(), busy: fc.constantFrom(0, 0, 3, 101) });

const sourceOf = (list, { isAsync }) => (isAsync ? probe(list, { every: list.map(({ wait }) => wait) }) : list);

/** Reads a stream with a reader that takes `busy` ms for each value, and checks that no timer is left. */
const read = (make, { busy }) =>
  onFakeClock(async clock => {
    const seen = [];
    await finish(
      clock,
      Rx.forEach(make(), value => (seen.push(value), busy ? delay(busy) : undefined)),
    );
    assert.equal(clock.countTimers(), 0);
    return seen;
  });

function property(title, ...parts) {
  test(title, async t => {
    t.timeout(3_600_000);
    await t.notThrowsAsync(fc.assert(fc.asyncProperty(...parts), settings(300)));
  });
}

/** The three ways to hold a window's values. Each gives their ids. */
const holdings = fc.constantFrom(
  { ids: idsOf },
  { initial: () => [], reduce: (ids, { id }) => [...ids, id] },
  { initial: async () => [], reduce: (ids, { id }) => (id % 2 ? delay(1, [...ids, id]) : [...ids, id]) },
);

async function windowsOf(list, pacing, { ids = value => value, ...holding }, options) {
  const late = [];
  const onLate = ({ id }) => late.push(id);
  const windows = await read(
    () => Rx.windowBy(sourceOf(list, pacing), { time, key, onLate, ...holding, ...options }),
    pacing,
  );
  return { windows: windows.map(window => ({ ...window, value: ids(window.value) })), late };
}

/** The latest time before each event. */
const latestBefore = (list, index) => Math.max(...list.slice(0, index).map(time));

property(
  'a sliding window has each value that it covers and was open for',
  events,
  pace,
  holdings,
  fc.record({ size: small(1, 12), step: small(1, 8), lateness: small(0, 10) }),
  async (list, pacing, holding, options) => {
    const { size, step, lateness } = options;
    const windows = [];
    const covered = new Set();
    for (let start = -100 * step; start < 1300; start += step) {
      const end = start + size;
      const inside = list.filter(event => start <= event.time && event.time < end);
      inside.forEach(({ id }) => covered.add(id));
      const taken = inside.filter(({ id }) => latestBefore(list, id) - lateness < end);
      for (const each of new Set(taken.map(key)))
        windows.push({ start, end, key: each, value: idsOf(taken.filter(event => Object.is(event.key, each))) });
    }
    const late = idsOf(list).filter(id => covered.has(id) && !windows.some(({ value }) => value.includes(id)));
    const actual = await windowsOf(list, pacing, holding, options);
    // Adding 0 turns -0 into 0.
    assert.deepEqual(
      { ...actual, windows: actual.windows.map(each => ({ ...each, start: each.start + 0 })) },
      { windows, late },
    );
  },
);

function sessionsOf(list, gap) {
  const sessions = [];
  for (const event of list.toSorted((a, b) => a.time - b.time)) {
    const session = sessions.find(({ key, end }) => Object.is(key, event.key) && event.time < end);
    if (session) Object.assign(session, { end: event.time + gap, value: [...session.value, event.id] });
    else sessions.push({ start: event.time, end: event.time + gap, key: event.key, value: [event.id] });
  }
  return sessions;
}

property(
  'sessions are those of the sorted values that were not late, and come by their end',
  events,
  pace,
  holdings,
  fc.record({ gap: small(1, 8), lateness: fc.constantFrom(0, 2, 9, 30) }),
  async (list, pacing, holding, options) => {
    const { gap, lateness } = options;
    const { windows, late } = await windowsOf(list, pacing, holding, options);
    const taken = list.filter(({ id }) => !late.includes(id));
    const byFirstId = (a, b) => a.value[0] - b.value[0];
    assert.deepEqual(windows.toSorted(byFirstId), sessionsOf(taken, gap).sort(byFirstId));
    assert.deepEqual(
      windows,
      windows.toSorted((a, b) => a.end - b.end),
    );
    for (const event of list) {
      const closedUntil = latestBefore(list, event.id) - lateness;
      const before = taken.filter(({ id, key }) => id < event.id && Object.is(key, event.key));
      const own = sessionsOf([...before, event], gap).find(({ value }) => value.includes(event.id));
      const meetsClosed = sessionsOf(before, gap).some(({ end }) => event.time < end && end <= closedUntil);
      if (meetsClosed || own.end <= closedUntil) assert.ok(late.includes(event.id), `${event.id} is late`);
      else if (event.time + gap > closedUntil) assert.ok(!late.includes(event.id), `${event.id} is in time`);
    }
  },
);

property(
  'with idle, each value is still in one window or late, and no window comes twice',
  events,
  pace,
  fc.oneof(fc.record({ size: small(1, 12) }), fc.record({ gap: small(1, 8) })),
  fc.record({ idle: small(1, 80), lateness: small(0, 10) }),
  async (list, pacing, kind, options) => {
    const { windows, late } = await windowsOf(list, pacing, { ids: idsOf }, { ...kind, ...options });
    const all = [...windows.flatMap(({ value }) => value), ...late];
    assert.deepEqual(
      all.sort((a, b) => a - b),
      idsOf(list),
    );
    for (const [index, window] of windows.entries()) {
      const earlier = windows.slice(0, index).filter(({ key }) => Object.is(key, window.key));
      assert.ok(earlier.every(({ end }) => end <= window.start));
    }
  },
);

property(
  'distinct drops what repeats a value that it let through and still remembers',
  events,
  pace,
  small(0, 12),
  async (list, pacing, within) => {
    const passed = [];
    for (const event of list) {
      const latest = latestBefore(list, event.id + 1);
      const remembered = passed
        .filter(each => each.isRemembered && Object.is(each.key, event.key) && latest - each.latest < within)
        .at(-1);
      if (remembered && Math.abs(event.time - remembered.time) < within) continue;
      passed.push({ ...event, latest, isRemembered: !remembered || event.time > remembered.time });
    }
    assert.deepEqual(
      idsOf(await read(() => Rx.distinct(sourceOf(list, pacing), { key, time, within }), pacing)),
      idsOf(passed),
    );
  },
);

property(
  'over sorted times, distinct is exact, by those times or by the clock',
  events,
  small(1, 100),
  async (list, within) => {
    let clock = 0;
    const timed = list.map(event => ({ ...event, time: (clock += event.wait) }));
    const passed = [];
    for (const event of timed)
      if (!passed.some(each => Object.is(each.key, event.key) && event.time - each.time < within)) passed.push(event);
    const pacing = { isAsync: true, busy: 0 };
    for (const options of [{ time }, {}])
      assert.deepEqual(
        await read(() => Rx.distinct(sourceOf(timed, pacing), { key, within, ...options }), pacing),
        passed,
      );
  },
);

property(
  'withLatest pairs pushed values as of their set, however slow the reader',
  events,
  pace,
  fc.constantFrom({}, { initial: 'none' }),
  async (list, pacing, options) => {
    const updates = list.filter(event => event.key === 'a');
    const expected = list
      .filter(event => event.key !== 'a')
      .map(({ id }) => [id, updates.findLast(update => update.id < id)?.id ?? options.initial ?? updates[0]?.id])
      .filter(([, latest]) => latest !== undefined);
    const [source, other] = [Rx.manual(), Rx.manual()];
    async function push() {
      for (const { id, key, wait } of list) {
        await (wait ? delay(wait) : undefined);
        (key === 'a' ? other : source).set(id);
      }
      await undefined;
      source.dispose();
      other.dispose();
    }
    assert.deepEqual(await read(() => (push(), Rx.withLatest(source, other, options)), pacing), expected);
  },
);

/** Each has an operator over ids, and what it gives for all the ids of one run. */
const keyedOperators = fc.constantFrom(
  { operator: Ops.skip(1), model: ids => ids.slice(1), keepsOrder: true },
  { operator: Ops.take(2), model: ids => ids.slice(0, 2), keepsOrder: true },
  {
    operator: ids =>
      ids.pipe(
        Ops.drop(id => id % 3 === 0),
        Ops.skip(0),
      ),
    model: ids => ids.filter(id => id % 3),
    keepsOrder: true,
  },
  { operator: Ops.transform(id => delay(id % 4 ? 1 : 150, id)), model: ids => ids },
  { operator: Ops.chunk({ quantity: 100 }), model: ids => [ids] },
  { operator: Ops.flatMap(id => [id, id]), model: ids => ids.flatMap(id => [id, id]) },
  { operator: ids => Rx.syncToArray([ids, ids]), model: ids => ids.map(id => [id, id]) },
  {
    operator: ids => Rx.concat([['start'], Rx.take(ids, 1), ['rest'], ids]),
    model: ids => ['start', ids[0], 'rest', ...ids.slice(1)],
  },
  {
    async *operator(ids) {
      await delay(25);
      for await (const id of ids) yield id;
      yield delay(200, 'end');
    },
    model: ids => [...ids, 'end'],
  },
);

property(
  "perKey gives each key what the operator gives for each spell of that key's values",
  events,
  pace,
  keyedOperators,
  fc.constantFrom({}, { buffer: 1 }, { buffer: 3 }, { idle: 15 }, { idle: 75 }),
  async (list, pacing, { operator, model, keepsOrder }, options) => {
    const make = () => Rx.perKey(Rx.field(sourceOf(list, pacing), 'id'), id => list[id].key, operator, options);
    const results = await read(make, pacing);
    const arrival = id => (pacing.isAsync ? list.slice(0, id + 1).reduce((total, { wait }) => total + wait, 0) : 0);
    for (const each of ['a', 'b', NaN]) {
      const spells = [];
      for (const { id } of list.filter(event => Object.is(event.key, each))) {
        const previous = spells.at(-1)?.at(-1);
        if (previous === undefined || arrival(id) - arrival(previous) > options.idle) spells.push([]);
        spells.at(-1).push(id);
      }
      const values = results.filter(result => Object.is(result.key, each)).map(({ value }) => value);
      assert.deepEqual(values, spells.flatMap(model));
    }
    if (keepsOrder)
      assert.deepEqual(
        results,
        results.toSorted((a, b) => a.value - b.value),
      );
  },
);

property(
  'joinBy gives every pair of values that were not late, and every value with no partner',
  fc.tuple(events, events),
  fc.tuple(pace, pace),
  fc.record({
    within: small(0, 8),
    lateness: fc.constantFrom(0, 4, 30),
    unmatched: fc.constantFrom(undefined, 'left', 'right', 'both'),
  }),
  async (lists, paces, options) => {
    const { within, lateness, unmatched } = options;
    const [lefts, rights] = lists.map(list =>
      list.filter(event => latestBefore(list, event.id) - event.time <= lateness),
    );
    const match = (a, b) => Object.is(a.key, b.key) && Math.abs(a.time - b.time) <= within;
    const alone = (side, own, others) =>
      [side, 'both'].includes(unmatched)
        ? own.filter(a => !others.some(b => match(a, b))).map(a => ({ key: a.key, [side]: a }))
        : [];
    const expected = [
      ...lefts.flatMap(left =>
        rights.filter(right => match(left, right)).map(right => ({ key: left.key, left, right })),
      ),
      ...alone('left', lefts, rights),
      ...alone('right', rights, lefts),
    ];
    const late = { left: 0, right: 0 };
    const sides = { left: { key, time }, right: { key, time }, onLate: (_, side) => delay(5, late[side]++) };
    const rows = await read(
      () => Rx.joinBy(sourceOf(lists[0], paces[0]), sourceOf(lists[1], paces[1]), { ...sides, ...options }),
      paces[0],
    );
    const describe = all => all.map(({ key, left, right }) => `${key} ${left?.id} ${right?.id}`).sort();
    assert.deepEqual(describe(rows), describe(expected));
    assert.deepEqual(late, { left: lists[0].length - lefts.length, right: lists[1].length - rights.length });
  },
);
