import * as Rx from 'pullrx';
import { onBusyClock, settle, watch } from '../support/clock.js';
import { separately } from '../support/pipelines.js';
import { leftOpen, probe } from '../support/probe.js';
import { catalogue } from './catalogue.js';

export const ERROR = new Error('from a source or a callback');
const HORIZON = 50_000_000;

/** The sources and timers of one run. Timers of the test's own are kept apart from those that pullrx must clear. */
function createWorld(sides, spend) {
  const [probes, timers] = [[], new Set()];
  const make = ({ values, every, ending }) => {
    probes.push(probe(values, { every, silent: ending === 'silence', error: ending === 'error' ? ERROR : undefined }));
    return probes.at(-1);
  };
  let sidesMade = 0;
  const wait = (millis, value?) => new Promise(resolve => timers.add(setTimeout(resolve, millis, value)));
  const side = () => {
    // Each use has slightly different waits, so that two uses of one description do not tie.
    const { every, ...rest } = sides[sidesMade++ % sides.length];
    return make({ ...rest, every: every.map(millis => millis && millis + sidesMade * 13) });
  };
  const world = { error: ERROR, probes, timers, make, wait, worked: 0 };
  return Object.assign(world, {
    /** The world of the step at `place`, whose side sources say that they are its. */
    at: place => ({ ...world, side: () => Object.assign(side(), { place }) }),
    /** A millisecond of work, in which no timer fires. */
    work() {
      world.worked++;
      spend(1);
    },
  });
}

/** A pause for the event loop takes no time on the clock, so the clock runs until no more work gets done. */
async function runOut(clock, world) {
  await clock.tickAsync(HORIZON);
  for (let idleRounds = 0; world.worked && idleRounds < 8; idleRounds++) {
    const before = world.worked;
    await clock.tickAsync(HORIZON);
    if (world.worked > before) idleRounds = 0;
  }
}

const asGiven = (input, stages) => [input, ...stages.flat()];

function pushed({ values, every, ending }, { timers }) {
  const source = Rx.manual();
  let time = 1;
  const later = (index, action) => timers.add(setTimeout(action, (time += every[index])));
  values.forEach((value, index) => later(index, () => source.set(value)));
  if (ending !== 'silence') later(values.length, () => (ending === 'end' ? source.dispose() : source.fail(ERROR)));
  return source;
}

const inputs = {
  replayable: (source, world) => world.make(source),
  iterator: (source, world) => Rx.flatMap([0], () => world.make(source)[Symbol.asyncIterator]()),
  array: ({ values }) => values,
  pushed,
};

export const INPUT_KINDS = Object.keys(inputs);

/** Each starts reading, and returns the way to stop. */
const readers = {
  pull(stream, receive, finish) {
    const iterator = stream[Symbol.asyncIterator]();
    (async () => {
      for await (const value of iterator) await receive(value);
    })().then(() => finish('end'), finish);
    return () => iterator.return();
  },
  push(stream, receive, finish) {
    const unsubscribe = stream.onValue(receive, { onDone: () => finish('end'), onError: finish });
    return async () => unsubscribe();
  },
  sink(stream, receive, finish) {
    const controller = new AbortController();
    const reading = Rx.forEach(stream, receive, { signal: controller.signal }).then(() => finish('end'), finish);
    return () => (controller.abort('stop'), reading);
  },
  disposer(stream, receive, finish) {
    readers.pull(stream, receive, finish);
    return () => stream[Symbol.asyncDispose]();
  },
};

export const READER_KINDS = Object.keys(readers);

/**
 * Runs a scenario, and gives what the reader saw and which laws were broken. Its `arrange(input, stages, world)` can
 * change the input and the operators, which come as one list for each step of the pipeline. `watched` says that it
 * adds a `monitor` or a `progress`.
 */
export function simulate(scenario, reader, fused = true) {
  const { kind, source, sides, pipeline, busy, stop, arrange = asGiven, watched = false } = scenario;
  return onBusyClock(async (work, clock) => {
    const world = createWorld(sides, work);
    const stages = pipeline.map((step, place) => catalogue[step.name].make(step, world.at(place)));
    const [input, ...operators] = arrange(inputs[kind](source, world), stages, world);
    const stream = Rx.run(input, ...operators.flatMap(operator => (fused ? [operator] : [separately, operator])));
    const [values, times, broken] = [[], [], []];
    let ending, stopping, readsAtStop;
    const reads = () => world.probes.reduce((total, input) => total + input.reads, 0);
    const leave = () => {
      if (stopping) return;
      ending ??= 'stopped';
      stopping = watch(stopReading());
      readsAtStop = reads();
    };
    const receive = value => {
      if (ending && !stop.ticks) broken.push('a value came after the end or the stop');
      times.push(clock.now);
      if (values.push(value) === stop.values) leave();
      return busy ? world.wait(busy) : undefined;
    };
    const stopReading = readers[reader](stream, receive, outcome => (ending ??= outcome));

    if (stop.ticks) for (let tick = 1; tick < stop.ticks; tick++) await undefined;
    else if (stop.at) await clock.tickAsync(stop.at);
    else await runOut(clock, world);
    leave();
    await settle();
    if (!stopping.settled || 'error' in stopping) broken.push('the stop did not settle at once');
    for (const timer of world.timers) clearTimeout(timer);
    // A disposed stream can have a queue for its busy reader. Until that is read the run goes on, with its reports.
    const isDraining = reader === 'disposer' && busy > 0;
    const watchers = pipeline.filter(({ name }) => catalogue[name].watches).length + Number(watched);
    if (clock.countTimers() > (isDraining ? watchers : 0)) broken.push('a timer was left');
    if (reads() !== readsAtStop) broken.push('a source was read after the stop');
    if (!['end', 'stopped', ERROR].includes(ending) && !(ending instanceof Rx.TimeoutError))
      broken.push(`a strange error: ${ending.stack}`);
    return { values, times, ending: ending.message ?? ending, broken: [...broken, ...world.probes.flatMap(leftOpen)] };
  });
}
