import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import { catalogue, millis, pipelines, sources } from './catalogue.js';
import { settings } from './settings.js';
import { ERROR, INPUT_KINDS, READER_KINDS, simulate } from './simulate.js';

const scenarios = fc.record({
  kind: fc.constantFrom(...INPUT_KINDS),
  source: sources,
  sides: fc.array(sources, { minLength: 2, maxLength: 2 }),
  pipeline: pipelines,
  busy: fc.oneof(fc.constant(0), millis),
  // At a time, inside a handler, a few promise callbacks after the start, or only once all is quiet.
  stop: fc.oneof(
    fc.record({ at: millis.map(time => time * 4 + 1) }),
    fc.record({ values: fc.integer({ min: 1, max: 5 }) }),
    fc.record({ ticks: fc.integer({ min: 1, max: 40 }) }),
    fc.constant({}),
  ),
  reader: fc.constantFrom(...READER_KINDS),
});

const has = (pipeline, trait) => pipeline.some(({ name }) => catalogue[name][trait]);

/** How many runs were compared with the model, apart from and among those that failed. */
const counts = { modelled: 0, failed: 0 };

/** What each stage gives before its input's ending. A `take` that has had enough ends normally, whatever follows. */
function modelOf(pipeline, values, sourceEnding) {
  let ends = sourceEnding === 'end';
  for (const step of pipeline) {
    const { model, cut = model } = catalogue[step.name];
    const isSatisfied = { take: values.length >= step.n - 1, takeWhile: values.includes(step.n) }[step.name];
    values = (ends ? model : cut)(values, step);
    ends ||= !!isSatisfied;
  }
  return { expected: values, endsEarly: ends };
}

/** Where every operator has a model, nothing may be lost, repeated or reordered, and a run that can end must. */
function compareWithModel({ kind, source, pipeline, stop }, { values, ending }) {
  if (!pipeline.every(({ name }) => catalogue[name].model) || (has(pipeline, 'pings') && has(pipeline, 'answersPings')))
    return;
  const sourceEnding = kind === 'array' ? 'end' : source.ending;
  const { expected, endsEarly } = modelOf(pipeline, source.values, sourceEnding);
  const isWhole = ending !== 'stopped' && !(ending === ERROR.message && has(pipeline, 'lossy'));
  if (sourceEnding === 'end' || !has(pipeline, 'lossy')) {
    assert.deepEqual(values, isWhole ? expected : expected.slice(0, values.length));
    counts[ending === ERROR.message ? 'failed' : 'modelled']++;
  }
  if (ending === 'end') assert.ok(sourceEnding === 'end' || endsEarly, 'an error was swallowed');
  if (Object.keys(stop).length || sourceEnding === 'silence') return;
  const mayEndEarly = pipeline.some(({ name }) => name.startsWith('take'));
  assert.ok(
    sourceEnding === 'end' ? ending === 'end' : ending === ERROR.message || (mayEndEarly && ending === 'end'),
    ending,
  );
}

test('random pipelines obey the laws under shuffled timing, fused or not, pulled or pushed', async t => {
  t.timeout(3_600_000);
  let compared = 0;
  const property = fc.asyncProperty(scenarios, async scenario => {
    // A subscriber does not hold a pushed source back, so only a quick one is comparable with a pull reader.
    if (scenario.kind === 'pushed') scenario = { ...scenario, busy: 0 };
    const runs = [
      await simulate(scenario, 'pull'),
      await simulate(scenario, 'push'),
      await simulate(scenario, scenario.reader, false),
    ];
    for (const run of runs) {
      assert.deepEqual(run.broken, []);
      compareWithModel(scenario, run);
    }
    if (has(scenario.pipeline, 'races') || scenario.stop.ticks) return;
    compared++;
    assert.deepEqual(runs[1], runs[0], 'onValue differs from for await');
    assert.deepEqual(runs[2], runs[0], 'unfused differs from fused');
  });
  const { numRuns } = settings(1000);
  await fc.assert(property, settings(1000));
  t.log(`${compared} cases were free of races, and compared value by value`);
  t.log(`${counts.modelled} runs and ${counts.failed} failing runs were compared with the model`);
  t.true(compared > numRuns / 4 && counts.modelled > numRuns / 4 && counts.failed > numRuns / 50);
});

// Random pipelines seldom have a model all through and also fail, so these are made to.
test('in a run that fails, every value before the error comes out', async t => {
  t.timeout(3_600_000);
  const names = Object.keys(catalogue).filter(
    name => catalogue[name].model && !catalogue[name].lossy && !catalogue[name].pings,
  );
  const steps = fc.record({
    name: fc.noBias(fc.constantFrom(...names)),
    n: fc.integer({ min: 1, max: 4 }),
    ms: millis,
  });
  const before = counts.failed;
  const property = fc.asyncProperty(
    scenarios,
    fc.array(steps, { minLength: 1, maxLength: 3 }),
    async (drawn, pipeline) => {
      const scenario = {
        ...drawn,
        pipeline,
        kind: drawn.kind === 'array' ? 'pushed' : drawn.kind,
        source: { ...drawn.source, ending: 'error' },
        stop: {},
      };
      const run = await simulate(scenario, scenario.reader);
      assert.deepEqual(run.broken, []);
      compareWithModel(scenario, run);
    },
  );
  await fc.assert(property, settings(500));
  t.true(counts.failed - before > settings(500).numRuns / 2);
});
