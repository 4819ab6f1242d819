// The random pipelines of timing.spec.ts, each with one more thing going on.
import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import * as Rx from 'pullrx';
import { catalogue, millis } from './catalogue.js';
import { compareWithModel, has, scenarios } from './model.js';
import { settings } from './settings.js';
import { ERROR, simulate } from './simulate.js';

const { Ops } = Rx;
const ignore = () => {};
const places = fc.nat(6);
const times = millis.map(time => time * 2 + 1);

const modelled = fc.array(
  fc.record({
    name: fc.noBias(fc.constantFrom(...Object.keys(catalogue).filter(name => catalogue[name].model))),
    n: fc.integer({ min: 1, max: 4 }),
    ms: millis,
  }),
  { maxLength: 3 },
);

/** As many scenarios of pushed sources as of all others, since only those have queues. */
const oftenPushed = fc
  .tuple(scenarios, fc.boolean())
  .map(([scenario, pushed]) => (pushed ? { ...scenario, kind: 'pushed' } : scenario));

const inserted = (stages, place, ...operators) => stages.toSpliced(place, 0, operators).flat();

function abortAt(time, { wait }) {
  const controller = new AbortController();
  wait(time).then(() => controller.abort());
  return controller.signal;
}

async function holds(t, quick, ...parts) {
  t.timeout(7_200_000);
  await t.notThrowsAsync(fc.assert(fc.asyncProperty(...parts), settings(quick)));
}

/** What may stand between a pushed source and a merge that keeps the order of sets. */
const routes = [
  [],
  [Ops.skip(0)],
  [Ops.merge([])],
  [Ops.concat([])],
  [Ops.takeUntil(new AbortController().signal)],
  [Ops.catchError(error => Promise.reject(error))],
  [Ops.progress(ignore, { every: Infinity })],
];

const bursts = fc.record({
  // Each is a value, or a value to be dropped, and the input that it is set on.
  sets: fc.array(fc.tuple(fc.integer({ min: -3, max: 9 }), fc.nat(2)), { minLength: 30, maxLength: 60 }),
  ways: fc.array(fc.constantFrom(...routes), { minLength: 3, maxLength: 3 }),
});

test('a burst that makes the run pause comes out in the order of its sets', t =>
  holds(t, 150, scenarios, bursts, modelled, async (drawn, { sets, ways }, pipeline) => {
    const arrange = (_, stages, { wait, work }) => {
      const sources = ways.map(() => Rx.manual());
      wait(1).then(() => {
        for (const [value, index] of sets) sources[index].set(value);
        for (const source of sources) source.dispose();
      });
      const keep = Ops.filter(value => work() ?? value >= 0);
      return [Rx.merge(sources.map((source, index) => Rx.run(source, keep, ...ways[index]))), ...stages.flat()];
    };
    const source = { values: sets.map(([value]) => value).filter(value => value >= 0), ending: 'end' };
    const scenario = { ...drawn, kind: 'array', source, pipeline, arrange, busy: 0 };
    const run = await simulate(scenario, scenario.reader);
    assert.deepEqual(run.broken, []);
    compareWithModel(scenario, run);
  }));

test('after an end at any place, nothing before it is opened, and what follows it finishes', t =>
  holds(t, 400, oftenPushed, places, times, async (drawn, place, time) => {
    const passed = [];
    let [openedBefore, openedAtEnd] = [];
    const arrange = (input, stages, world) => {
      const before = () => world.probes.filter(probe => !(probe.place >= place));
      openedBefore = () => before().reduce((total, { opened }) => total + opened, 0);
      world.wait(time).then(() => (openedAtEnd = openedBefore()));
      const end = [Ops.takeUntil(abortAt(time, world)), Ops.tap(value => void passed.push(value))];
      return [input, ...inserted(stages, place, ...end)];
    };
    const scenario = { ...drawn, stop: {}, arrange };
    const run = await simulate(scenario, scenario.reader);
    assert.deepEqual(run.broken, []);
    assert.equal(openedBefore(), openedAtEnd, 'a source was opened after the end');

    // Pings cross the end, so then neither half can be modelled alone.
    if (has(drawn.pipeline, 'pings') && has(drawn.pipeline, 'answersPings')) return;
    const [upstream, downstream] = [drawn.pipeline.slice(0, place), drawn.pipeline.slice(place)];
    compareWithModel({ ...drawn, pipeline: upstream, stop: { at: time } }, { values: passed, ending: 'stopped' });
    if (![ERROR.message, 'end', 'stopped'].includes(run.ending)) return;
    const source = { values: passed, ending: run.ending === ERROR.message ? 'error' : 'end' };
    compareWithModel({ source, pipeline: downstream, stop: {} }, run);
  }));

test("a reader who joins a share late gets all that follows, whatever becomes of the first reader's run", t =>
  holds(t, 400, scenarios, places, times, fc.option(times), async (drawn, place, time, joinsAt) => {
    const [sent, heard] = [[], []];
    let leaveAll;
    const arrange = (input, stages, world) => {
      const shared = Rx.share(input);
      const signal = abortAt(time, world);
      world.wait(joinsAt ?? time).then(() => {
        const leavers = [input.on(message => sent.push(message)), shared.on(message => heard.push(message))];
        leaveAll = () => leavers.forEach(leave => leave());
      });
      return [shared, ...inserted(stages, place, Ops.takeUntil(signal))];
    };
    const run = await simulate({ ...drawn, kind: 'pushed', stop: {}, arrange }, drawn.reader);
    leaveAll();
    assert.deepEqual(run.broken, []);
    // It can also get what the share had queued, because the first reader was slow.
    assert.deepEqual(heard.slice(heard.length - sent.length), sent);
    assert.equal(heard.filter(({ signal }) => signal).length, sent.filter(({ signal }) => signal).length);
  }));

const watchers = [Ops.monitor(ignore, { every: 20_000_003 }), Ops.progress(ignore, { every: 20_000_003 })];

test('a watcher at any place changes no value, no time and no ending', t =>
  holds(t, 400, oftenPushed, places, fc.nat(1), places, times, async (drawn, place, watcher, endPlace, time) => {
    // Its random waits would differ between the two runs.
    const pipeline = drawn.pipeline.filter(({ name }) => name !== 'retrying');
    const runWith = (...watching) => {
      const arrange = (input, stages, world) => {
        const ended = stages.toSpliced(endPlace, 0, [Ops.takeUntil(abortAt(time, world))]);
        return [input, ...inserted(ended, place, ...watching)];
      };
      return simulate({ ...drawn, pipeline, arrange, watched: watching.length > 0 }, drawn.reader);
    };
    assert.deepEqual(await runWith(watchers[watcher]), await runWith());
  }));
