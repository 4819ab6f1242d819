import { EventEmitter, getEventListeners } from 'node:events';
import test from 'ava';
import * as Rx from 'pullrx';
import { outcomeOf } from '../support/probe.js';

const { From, Ops } = Rx;

test('without an initial value it listens only while it is read, with one listener', t => {
  const target = new EventTarget();
  const stream = From.event(target, 'tick', undefined, { capture: true });
  const listeners = () => getEventListeners(target, 'tick').length;
  t.is(listeners(), 0);
  const leave = [stream, Rx.run(stream)].map(reader => reader.onValue(() => {}));
  t.is(listeners(), 1);
  leave.forEach(unsubscribe => unsubscribe());
  t.is(listeners(), 0);
});

test('with an initial value last() is current with no subscriber, until dispose or the signal', t => {
  const target = new EventTarget();
  const controller = new AbortController();
  const streams = [
    From.event(target, 'tick', 'none'),
    From.event(target, 'tick', 'none', { signal: controller.signal }),
  ];
  t.is(streams[0].last(), 'none');
  const event = new Event('tick');
  target.dispatchEvent(event);
  t.is(streams[1].last(), event);
  streams[0].dispose();
  controller.abort();
  t.deepEqual(getEventListeners(target, 'tick'), []);
});

test('preventDefault works from a handler behind steps', t => {
  const target = new EventTarget();
  From.event(target, 'submit')
    .pipe(Ops.filter(event => event.cancelable))
    .onValue(event => event.preventDefault());
  t.false(target.dispatchEvent(new Event('submit', { cancelable: true })));
});

test("an emitter's error fails the stream, unless that is the event being read", async t => {
  const emitter = new EventEmitter();
  const error = new Error('emitted');
  const outcomes = Promise.all([
    outcomeOf(From.event(emitter, 'data')),
    outcomeOf(From.event(emitter, 'error', undefined, { once: true })),
  ]);
  emitter.emit('data', 1);
  emitter.emit('error', error);
  t.deepEqual(await outcomes, [{ values: [1], error }, { values: [error] }]);
  t.deepEqual(emitter.eventNames(), []);
});

test('the end event ends it for good', async t => {
  const emitter = new EventEmitter();
  const stream = From.event(emitter, 'data', undefined, { end: 'close' });
  const values = Rx.toArray(stream);
  emitter.emit('data', 1);
  emitter.emit('close');
  t.deepEqual([await values, await Rx.toArray(stream), emitter.eventNames()], [[1], [], []]);
});

test('eventField follows one field, and leaves out events without it', t => {
  const emitter = new EventEmitter();
  const x = From.eventField(emitter, 'move', 'x', -1);
  const seen = [];
  x.onValue(value => seen.push(value));
  t.is(x.last(), -1);
  for (const event of [{ x: 0 }, { y: 1 }, 'text']) emitter.emit('move', event);
  t.deepEqual([seen, x.last()], [[0], 0]);
});

test('a selector is looked up at the call', t => {
  const element = new EventTarget();
  globalThis.document = { querySelector: selector => (selector === '#known' ? element : null) };
  t.teardown(() => delete globalThis.document);
  From.event('#known', 'click', 0);
  t.is(getEventListeners(element, 'click').length, 1);
  t.throws(() => From.event('#other', 'click'), { message: /selector that matches an element, got "#other"/ });
});

test('an emitter needs only on and off, and is left with no listener', async t => {
  const inner = new EventEmitter();
  const emitter = {
    on: (name, listener) => inner.on(name, listener),
    off: (name, listener) => inner.off(name, listener),
  };
  const error = new Error('emitted');
  const outcome = outcomeOf(From.event(emitter, 'move', undefined, { end: 'close' }));
  const x = From.eventField(emitter, 'move', 'x', 0);
  inner.emit('move', { x: 1 });
  inner.emit('error', error);
  t.deepEqual([await outcome, x.last(), inner.eventNames()], [{ values: [{ x: 1 }], error }, 1, []]);
});

test('an EventTarget that also has on and off is still listened to as an EventTarget', async t => {
  const target = Object.assign(new EventTarget(), { on: () => t.fail(), off: () => t.fail() });
  const next = Rx.takeNextValue(From.event(target, 'tick'));
  target.dispatchEvent(new Event('error'));
  target.dispatchEvent(new Event('tick'));
  t.is((await next).type, 'tick');
});

test('an object with on and no way to remove a listener is refused', t => {
  t.throws(() => From.event({ on() {} }, 'tick'), { message: /target must be an EventTarget, an EventEmitter/ });
});
