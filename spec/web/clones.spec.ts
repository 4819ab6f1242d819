// Cancelling the body of a clone does not settle while the original is unread. No ending may wait for that.
import test from 'ava';
import * as Rx from 'pullrx';
import * as Node from 'pullrx/node';
import * as Web from 'pullrx/web';
import { bytesOf, openBody } from '../support/bodies.js';
import { settle, watch } from '../support/clock.js';

/** Each reader, with a text that gives it one value. */
const readers = {
  'Node.lines': [Node.lines, '1\n'],
  'Node.jsonLines': [Node.jsonLines, '1\n'],
  'Web.lines': [Web.lines, '1\n'],
  'Web.jsonLines': [Web.jsonLines, '1\n'],
  'Web.serverEvents': [Web.serverEvents, 'data: 1\n\n'],
};

const fault = new Error('fault');
const fail = () => Promise.reject(fault);

const endings = {
  async break(stream) {
    for await (const value of stream) if (value) break;
  },
  take: stream => Rx.toArray(Rx.take(stream, 1)),
  'take of none': stream => Rx.toArray(Rx.take(stream, 0)),
  'an error': stream => Rx.forEach(stream, fail).catch(error => (error === fault ? undefined : fail())),
  'dispose before a run': stream => stream[Symbol.asyncDispose](),
  async 'dispose during a run'(stream) {
    await stream[Symbol.asyncIterator]().next();
    await stream[Symbol.asyncDispose]();
  },
  'an input that is not reached': stream => Rx.takeNextValue(Rx.concat([[0], stream])),
};

const inputs = {
  'a response': body => new Response(body),
  'a request': body => new Request('http://localhost', { method: 'POST', body, duplex: 'half' }),
};

for (const [name, [read, text]] of Object.entries(readers)) {
  test(`${name} leaves a clone at once, and cancels only the clone`, async t => {
    for (const [ending, end] of Object.entries(endings)) {
      for (const [kind, make] of Object.entries(inputs)) {
        for (const wrap of [input => input, input => Promise.resolve(input)]) {
          const body = openBody();
          const original = make(body.stream);
          body.send(text);
          const ended = watch(end(read(wrap(original.clone()))));
          await settle();
          t.deepEqual([ended.settled, ended.error, body.cancelled], [true, undefined, false], `${ending}, ${kind}`);
          // The source is cancelled when both branches are.
          await original.body.cancel();
          t.true(body.cancelled);
        }
      }
    }
  });

  test(`${name} reports the status of a clone, and leaves its text to the original`, async t => {
    const body = openBody();
    const original = new Response(body.stream, { status: 503 });
    await t.throwsAsync(Rx.toArray(read(original.clone())), { message: /status 503/ });
    body.send('busy');
    body.end();
    t.is(await original.text(), 'busy');
  });

  test(`${name} raises nothing if cancelling a body fails`, async t => {
    for (const end of Object.values(endings)) {
      const body = new ReadableStream({ start: controller => controller.enqueue(bytesOf(text)), cancel: fail });
      await t.notThrowsAsync(end(read(new Response(body))));
    }
    await settle();
  });
}

test('a body is cancelled after the later stages have closed, and before the loop is over', async t => {
  const [body, cancelled] = [openBody(), []];
  body.send('one\n');
  const stream = Rx.run(Web.lines(new Response(body.stream)), async function* (lines) {
    const iterator = lines[Symbol.asyncIterator]();
    try {
      yield (await iterator.next()).value;
    } finally {
      await settle();
      cancelled.push(body.cancelled);
    }
  });
  await endings.break(stream);
  t.deepEqual([...cancelled, body.cancelled], [false, true]);
});

test('a bare body is a Web stream like any other, whose cancelling is waited for', async t => {
  const body = openBody();
  const original = new Response(body.stream);
  body.send('one\n');
  const ended = watch(Rx.takeNextValue(Web.lines(original.clone().body)));
  await settle();
  t.false(ended.settled);
  await original.body.cancel();
  await settle();
  t.true(ended.settled);
});
