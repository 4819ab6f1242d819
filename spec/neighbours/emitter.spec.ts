import events, { once } from 'node:events';
import { PassThrough, Readable, Stream as NodeStream } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import test from 'ava';
import * as Rx from 'pullrx';
import { settle } from '../support/clock.js';
import { leftOpen, probe, silent } from '../support/probe.js';

const [first, second] = [() => {}, () => {}];

/** The values that a listener gets, and a mark for each call of another that is added with `method` after it. */
async function callsAfter(stream, method) {
  const calls = [];
  stream.on('data', value => calls.push(value));
  stream[method]('data', () => calls.push('added'));
  await once(stream, 'end');
  return calls;
}

async function removing(stream, method) {
  const calls = [];
  const listener = value => {
    calls.push(value);
    stream[method]('data', listener);
  };
  await once(stream.on('data', listener), 'end');
  stream.on('other', first).once('other', second).on('other', first);
  return [calls, stream[method]('other', first).listeners('other'), stream[method]('other', second).listeners('other')];
}

/** The names of the warnings that adding `amount` listeners gives. */
function warningsFor(stream, amount) {
  const warnings = [];
  const { emitWarning } = process;
  process.emitWarning = warning => warnings.push(warning.name);
  try {
    for (let count = 0; count < amount; count++) stream.on('close', first);
  } finally {
    process.emitWarning = emitWarning;
  }
  return warnings;
}

/** A use of each method, on a stream of 'a' and 'b'. What it gives is compared with what a real `Readable` gives. */
const uses = {
  pipe: stream => text(stream.pipe(new PassThrough())),
  on: stream => callsAfter(stream, 'on'),
  addListener: stream => callsAfter(stream, 'addListener'),
  once: stream => callsAfter(stream, 'once'),
  prependListener: stream => callsAfter(stream, 'prependListener'),
  prependOnceListener: stream => callsAfter(stream, 'prependOnceListener'),
  removeListener: stream => removing(stream, 'removeListener'),
  off: stream => removing(stream, 'off'),
  async removeAllListeners(stream) {
    const calls = [];
    stream.on('data', value => calls.push(value)).on('other', first);
    await once(stream.removeAllListeners('data'), 'end');
    return [calls, stream.listenerCount('other'), stream.removeAllListeners().eventNames()];
  },
  listeners: stream => events.getEventListeners(stream.on('end', first).prependOnceListener('end', second), 'end'),
  rawListeners(stream) {
    const calls = [];
    const note = value => calls.push(value);
    const [plain, wrapper] = stream.on('other', first).once('other', note).rawListeners('other');
    wrapper(1);
    wrapper(2);
    return [plain, wrapper.listener === note, calls, stream.listeners('other')];
  },
  listenerCount(stream) {
    stream.on('close', first).once('close', first).on('close', second);
    return [stream.listenerCount('close'), stream.listenerCount('close', first), stream.listenerCount('error')];
  },
  eventNames(stream) {
    const before = stream.eventNames();
    stream.on('end', first).on('end', second).on(Symbol.for('other'), first);
    return [before, stream.eventNames()];
  },
  emit(stream) {
    const calls = [];
    stream.once('other', function (...parameters) {
      calls.push([this === stream, parameters]);
    });
    return [stream.emit('other', 1, 2), stream.emit('other', 3), calls];
  },
  setMaxListeners: stream => [warningsFor(stream.setMaxListeners(15), 15), warningsFor(stream, 1)],
  getMaxListeners: stream => [stream.getMaxListeners(), stream.setMaxListeners(0).getMaxListeners()],
};

test("every method that a stream inherits from Node's classes is tried here", t => {
  const inherited = [NodeStream.prototype, events.prototype]
    .flatMap(prototype => Reflect.ownKeys(prototype))
    .filter(name => name !== 'constructor' && typeof NodeStream.prototype[name] === 'function');
  t.true(Rx.run([]) instanceof NodeStream);
  t.deepEqual(Object.keys(uses).sort(), [...new Set(inherited)].sort());
});

for (const [name, use] of Object.entries(uses)) {
  test(`${name} does what it does on a Readable`, async t => {
    t.deepEqual(await use(Rx.run(['a', 'b'])), await use(Readable.from(['a', 'b'])));
  });
}

test('an emitted error goes to its listeners, and is thrown if there are none', t => {
  const [stream, error, heard] = [Rx.run([]), new Error('emitted'), []];
  t.true(stream.once('error', cause => heard.push(cause)).emit('error', error));
  t.deepEqual(heard, [error]);
  t.throws(() => stream.emit('error', error), { is: error });
  t.throws(() => stream.emit('error', 'text'), { message: 'Nobody listens for the error "text"' });
});

test('an emitted error fails a pipeline, which closes the source', async t => {
  const [source, error] = [silent('a'), new Error('emitted')];
  const stream = Rx.run(source);
  const running = pipeline(stream, new PassThrough());
  await settle();
  stream.emit('error', error);
  await t.throwsAsync(running, { is: error });
  await settle();
  t.deepEqual([source.opened, leftOpen(source)], [1, []]);
});

test('emit and removeAllListeners do not reach a pipe', async t => {
  const stream = Rx.run(probe(['a', 'b']));
  const output = stream.pipe(new PassThrough());
  t.false(stream.emit('data', 'emitted'));
  t.deepEqual(stream.removeAllListeners().eventNames(), []);
  t.is(await text(output), 'ab');
});

test('the listeners of all consumers are counted, and go when their run has closed', async t => {
  const source = Rx.manual();
  const stream = Rx.run(source);
  for (let count = 0; count < 3; count++) {
    stream.on('data', first);
    await settle();
  }
  t.is(stream.listenerCount('data'), 3);
  t.is(stream.off('data', first).listenerCount('data'), 2);
  source.dispose();
  for (let turn = 0; turn < 3; turn++) await settle();
  t.deepEqual(stream.eventNames(), []);
});

test('each data listener of a later tick gets a run of its own, which only destroy stops', async t => {
  const source = silent('a');
  const stream = Rx.run(source).on('data', first).on('data', second);
  await settle();
  t.is(source.opened, 1);
  stream.on('data', first).removeAllListeners();
  await settle();
  t.like(source, { opened: 2, closes: 0 });
  stream.destroy();
  await settle();
  t.is(source.closes, 2);
});

test('a pause before the first data listener holds the values back until resume', async t => {
  const [stream, seen] = [Rx.run(['a']), []];
  stream.pause().on('data', value => seen.push(value));
  await settle();
  t.deepEqual(seen, []);
  await once(stream.resume(), 'end');
  t.deepEqual(seen, ['a']);
});

/** Every name that a stream has for Node's sake, and every name that a `Readable` has beyond a stream's own methods. */
function namesOfNode() {
  const names = new Set();
  for (const start of [Object.getPrototypeOf(Rx.Stream.prototype), new Readable()]) {
    for (let object = start; object !== Object.prototype; object = Object.getPrototypeOf(object))
      for (const name of Object.getOwnPropertyNames(object)) names.add(name);
  }
  return [...names].filter(name => !Object.hasOwn(Rx.Stream.prototype, name));
}

test('a name that Node streams use can be assigned to, and becomes an ordinary property of that stream only', t => {
  const ordinary = { value: 'mine', writable: true, enumerable: true, configurable: true };
  for (const name of namesOfNode()) {
    const stream = Rx.run([]);
    stream[name] = 'mine';
    t.deepEqual(Object.getOwnPropertyDescriptor(stream, name), ordinary, name);
    t.not(Rx.run([])[name], 'mine', name);
  }
});

test('a stream with such properties of its own is still read, and its other members still work', async t => {
  const stream = Rx.run(['a']);
  for (const name of namesOfNode()) if (!name.startsWith('_')) stream[name] = 'mine';
  t.deepEqual(await Rx.toArray(stream), ['a']);
  t.is(await new Promise(resolve => stream.on('data', resolve)), 'a');
});

test("for…in lists a stream's own properties, and none of Node's", t => {
  const stream = Rx.manual();
  const listed = [];
  for (const name in stream) listed.push(name);
  t.deepEqual(listed, Object.keys(stream));
});

test("a property that replaces one of a stream's own methods is enumerable, and a method that was only used is not", t => {
  const stream = Rx.run([]);
  stream.ping();
  stream.pipe = 'mine';
  t.deepEqual(Object.entries(stream), [['pipe', 'mine']]);
});
