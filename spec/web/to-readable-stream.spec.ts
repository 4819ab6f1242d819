import test from 'ava';
import * as Rx from 'pullrx';
import { toReadableStream } from 'pullrx/web';
import { expectRefusal } from '../laws/stops.js';
import { bytesOf, openBody } from '../support/bodies.js';
import { settle } from '../support/clock.js';
import { leftOpen, outcomeOf, probe, silent, uncaught } from '../support/probe.js';

const textOf = source => new Response(toReadableStream(source)).text();

test('text and bytes of any kind become one body', async t => {
  t.is(await textOf(['é', '', bytesOf('a'), bytesOf('b').buffer, new DataView(bytesOf('xc').buffer, 1)]), 'éabc');
  t.deepEqual([await textOf('whole'), await textOf(bytesOf('whole'))], ['whole', 'whole']);
});

test('a character that is cut between two strings stays whole', async t => {
  t.is(await textOf(['a\uD83D', '', '\uDE00\uD83D', '\uDE00']), 'a😀😀');
  t.is(await textOf(['\uD83D', bytesOf('a'), '\uD83D']), '\uFFFDa\uFFFD');
});

test('nothing is opened before the first read, and each read takes one value', async t => {
  const source = probe(['a', 'b', 'c']);
  const reader = toReadableStream(source).getReader();
  await settle();
  t.is(source.opened, 0);
  await reader.read();
  await settle();
  t.is(source.reads, 1);
  await reader.cancel();
  t.deepEqual([source.reads, leftOpen(source)], [1, []]);
});

test('cancelling stops a silent source, and raises nothing', async t => {
  const source = silent();
  const errors = await uncaught(async () => {
    const reader = new Response(toReadableStream(source)).body.getReader();
    const reading = reader.read();
    await settle();
    await reader.cancel();
    t.true((await reading).done);
  });
  t.deepEqual([errors, source.closes], [[], 1]);
});

test('cancelling before the first read closes a stream that was waiting', async t => {
  const body = openBody();
  await toReadableStream(Rx.transform(body.stream, bytes => bytes)).cancel();
  t.true(body.cancelled);
});

test("the source's error comes after its values", async t => {
  const error = new Error('lost');
  t.deepEqual(await outcomeOf(toReadableStream(probe(['a'], { error }))), { values: [bytesOf('a')], error });
});

test('a value that is neither text nor bytes is an error, and closes the source', async t => {
  const source = silent({ id: 1 });
  await t.throwsAsync(textOf(source), { message: /^toReadableStream: each chunk must be bytes or text/ });
  t.deepEqual(leftOpen(source), []);
  expectRefusal(t, 'toReadableStream', () => toReadableStream(1));
});
