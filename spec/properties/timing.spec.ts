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

/** Where every operator has a model, nothing may be lost, repeated or reordered, and a run that can end must. */
function compareWithModel({ kind, source, pipeline, stop }, { values, ending }) {
  if (!pipeline.every(({ name }) => catalogue[name].model) || (has(pipeline, 'pings') && has(pipeline, 'answersPings')))
    return;
  const expected = pipeline.reduce((input, step) => catalogue[step.name].model(input, step), source.values);
  const sourceEnding = kind === 'array' ? 'end' : source.ending;
  if (sourceEnding !== 'error' || ending === 'end') {
    assert.deepEqual(values, ending === 'end' && sourceEnding === 'end' ? expected : expected.slice(0, values.length));
  }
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
  await fc.assert(property, settings(1000));
  t.log(`${compared} cases were free of races, and compared value by value`);
  t.true(compared > 0);
});
