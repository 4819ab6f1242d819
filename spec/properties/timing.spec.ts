import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import { catalogue, millis } from './catalogue.js';
import { compareWithModel, counts, has, scenarios } from './model.js';
import { settings } from './settings.js';
import { simulate } from './simulate.js';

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
