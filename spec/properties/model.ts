import assert from 'node:assert/strict';
import fc from 'fast-check';
import { catalogue, millis, pipelines, sources } from './catalogue.js';
import { ERROR, INPUT_KINDS, READER_KINDS } from './simulate.js';

export const scenarios = fc.record({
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

export const has = (pipeline, trait) => pipeline.some(({ name }) => catalogue[name][trait]);

/** How many runs were compared with the model, apart from and among those that failed. */
export const counts = { modelled: 0, failed: 0 };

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
export function compareWithModel({ kind, source, pipeline, stop }, { values, ending }) {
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
