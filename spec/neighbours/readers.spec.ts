import { once } from 'node:events';
import { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import test from 'ava';
import * as Rx from 'pullrx';
import { from, lastValueFrom, toArray } from 'rxjs';
import { settle } from '../support/clock.js';
import { naturals, probe, silent } from '../support/probe.js';

function collector(write = (_, done) => done()) {
  const values = [];
  const output = new Writable({
    objectMode: true,
    highWaterMark: 1,
    write: (value, _, done) => write(values.push(value), done),
  });
  return Object.assign(output, { values });
}

const error = new Error('failed');

const readers = {
  pipeline: async stream => {
    const output = collector((_, done) => setImmediate(done));
    await pipeline(stream, output);
    return output.values;
  },
  'pipeline with a generator': stream => pipeline(stream, source => Readable.from(source).toArray()),
  'Readable.from': stream => Readable.from(stream).toArray(),
  'ReadableStream.from': stream => Readable.fromWeb(ReadableStream.from(stream), { objectMode: true }).toArray(),
  "RxJS's from": stream => lastValueFrom(from(stream).pipe(toArray())),
};

for (const [name, read] of Object.entries(readers)) {
  test(`${name} gets every value, again on a second run, and the error`, async t => {
    const stream = Rx.sum([1, 2, 3]);
    t.deepEqual(await read(stream), [1, 3, 6]);
    t.deepEqual(await Promise.all([read(stream), read(stream)]), [
      [1, 3, 6],
      [1, 3, 6],
    ]);
    await t.throwsAsync(read(Rx.sum(probe([1], { error }))), { is: error });
  });
}

test('pipeline applies backpressure, and closes a silent source when it fails or is aborted', async t => {
  const [endless, quiet] = [probe(naturals), silent()];
  const controller = new AbortController();
  const stuck = collector(() => {});
  const runs = [pipeline(Rx.run(endless), stuck), pipeline(Rx.run(quiet), collector(), { signal: controller.signal })];
  await settle();
  t.is(endless.reads, 1);
  stuck.destroy(error);
  controller.abort();
  await Promise.all([t.throwsAsync(runs[0], { is: error }), t.throwsAsync(runs[1], { name: 'AbortError' })]);
  await settle();
  t.deepEqual([endless.closes, quiet.closes], [1, 1]);
});

test('destroying, cancelling or unsubscribing closes a silent source', async t => {
  const source = silent();
  const readable = Readable.from(Rx.run(source)).resume();
  const reader = ReadableStream.from(Rx.run(source)).getReader();
  const subscription = from(Rx.run(source)).subscribe();
  reader.read();
  await settle();
  subscription.unsubscribe();
  await Promise.all([once(readable.destroy(), 'close'), reader.cancel()]);
  t.like(source, { opened: 3, closes: 3 });
});
