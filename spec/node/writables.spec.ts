import { EventEmitter, once } from 'node:events';
import { readFileSync } from 'node:fs';
import { get } from 'node:http';
import { PassThrough, Writable } from 'node:stream';
import { text } from 'node:stream/consumers';
import test from 'ava';
import compression from 'compression';
import express from 'express';
import * as Rx from 'pullrx';
import { lines, writeJsonLines, writeLines } from 'pullrx/node';
import winston from 'winston';
import { eventually } from '../redis/connect.js';
import { clocked, settle, watch } from '../support/clock.js';
import { scratchFolder } from '../support/folder.js';
import { naturals, probe, silent } from '../support/probe.js';
import { serve } from '../support/serve.js';

const append = { append: true };
const manyLines = Array.from({ length: 20_000 }, (_, index) => `line ${index} of a long reply`);

/** Wraps `write` as middleware does, so that the stream never sees the callback. */
function droppingCallbacks(stream) {
  const write = stream.write.bind(stream);
  return Object.assign(stream, { write: chunk => write(chunk) });
}

/** Requests a page from Express behind `compression`. Gives the server's response, and a promise of the client's. */
async function exchange(t, encoding) {
  const requests = Rx.manual();
  const arrival = Rx.takeNextValue(requests);
  const app = express().use(compression({ threshold: 0 }));
  app.get('/', (_, response) => requests.set(response.type('text/plain')));
  const request = get(await serve(t, app), { headers: { 'accept-encoding': encoding } });
  const reply = once(request, 'response').then(([message]) => message);
  return { response: await arrival, reply };
}

for (const encoding of ['gzip', 'identity']) {
  test(`a short or a long reply behind compression arrives whole, as ${encoding}`, async t => {
    for (const expected of [['one'], manyLines]) {
      const { response, reply } = await exchange(t, encoding);
      const writing = writeLines(expected, response);
      t.is((await reply).headers['content-encoding'] ?? 'identity', encoding);
      t.deepEqual(await Rx.toArray(lines(await reply)), expected);
      await writing;
    }
  });

  test(`a client that leaves a reply behind compression fails the writer and closes its source, as ${encoding}`, async t => {
    const { response, reply } = await exchange(t, encoding);
    const source = silent('one');
    const writing = writeLines(source, response);
    (await reply).destroy();
    await t.throwsAsync(writing, { code: 'ERR_STREAM_PREMATURE_CLOSE' });
    t.is(source.closes, 1);
  });
}

test('compression holds no line back while the source is silent', async t => {
  const { response, reply } = await exchange(t, 'gzip');
  const source = Rx.manual();
  const writing = writeJsonLines(source, response);
  source.set({ id: 1 });
  const received = Rx.toGenerator(lines(await reply));
  t.is((await received.next()).value, '{"id":1}');
  source.dispose();
  t.deepEqual(await Rx.toArray(received), []);
  await writing;
});

test('many runs append to one compressed reply, and leave no listener on it', async t => {
  const { response, reply } = await exchange(t, 'gzip');
  const received = reply.then(message => Rx.toArray(lines(message)));
  for (let run = 0; run < 3; run++) await writeLines(manyLines, response, append);
  const compressor = response.on('drain', () => {});
  t.is(compressor.listenerCount('drain'), 1);
  response.end();
  t.is((await received).length, manyLines.length * 3);
});

test('a stream that hands its text to a winston logger, and never calls back, gets every line', async t => {
  const path = scratchFolder(t).file('log', '');
  const format = winston.format.printf(({ message }) => String(message));
  const logger = winston.createLogger({ format, transports: [new winston.transports.File({ filename: path })] });
  t.teardown(() => logger.close());
  const output = Object.assign(new Writable(), {
    write: chunk => logger.write({ level: 'info', message: chunk.trimEnd() }),
  });
  logger.on('drain', () => output.emit('drain'));
  await writeLines(manyLines, output);
  await eventually(() => readFileSync(path, 'utf8').endsWith(`${manyLines.at(-1)}\n`));
  t.deepEqual(await Rx.toArray(lines(path)), manyLines);
});

test('a winston logger itself takes no text, which is an error and no endless wait', async t => {
  const logger = winston.createLogger({ transports: [new winston.transports.Console({ silent: true })] });
  await t.throwsAsync(writeLines(['one'], logger), { instanceOf: TypeError });
});

test('an emitter with only write and end is written to, whatever its write returns', async t => {
  for (const result of [true, undefined]) {
    let written = '';
    const output = Object.assign(new EventEmitter(), {
      write(chunk) {
        written += chunk;
        return result;
      },
      end: () => output.emit('finish'),
    });
    await writeLines(manyLines, output);
    t.is(written, `${manyLines.join('\n')}\n`);
  }
});

test('a full stream that never calls back holds the source back until it drains', async t => {
  const source = probe(Array(2000).fill('x'.repeat(1023)));
  const output = droppingCallbacks(new PassThrough());
  const writing = writeLines(source, output);
  await eventually(() => output.writableNeedDrain);
  await settle();
  t.true(source.reads <= 256, `${source.reads} reads`);
  t.is((await text(output)).length, 2000 * 1024);
  await writing;
});

test('a stream that never calls back still reports its error', async t => {
  const error = new Error('output');
  for (const source of [['one'], naturals]) {
    for (const options of [{}, append]) {
      const output = droppingCallbacks(new Writable({ write: (_, __, done) => setImmediate(done, error) }));
      await t.throwsAsync(writeLines(source, output, options), { is: error });
    }
  }
});

test(
  'appending to a stream that never calls back resolves once its buffer is empty',
  clocked(async (t, clock) => {
    const output = droppingCallbacks(new Writable({ write: (_, __, done) => setTimeout(done, 500) }));
    const writing = watch(writeLines(['one'], output, append));
    await eventually(() => clock.countTimers() === 2);
    await clock.tickAsync(499);
    t.false(writing.settled);
    await clock.tickAsync(20);
    t.deepEqual([writing.settled, writing.error], [true, undefined]);
  }),
);

test('a corked stream is written to and ended', async t => {
  const output = new PassThrough();
  output.cork();
  await writeLines(['one', 'two'], output);
  t.is(await text(output), 'one\ntwo\n');
});

test('a Web stream gets bytes and is closed, or with append is left open and unlocked', async t => {
  const stream = new TransformStream();
  const received = new Response(stream.readable).text();
  await writeLines(['é'], stream.writable, append);
  await writeJsonLines([{ id: 1 }], stream);
  t.is(await received, 'é\n{"id":1}\n');
});

test('a Web stream is aborted when the source fails', async t => {
  const error = new Error('source');
  const stream = new TransformStream();
  const reading = t.throwsAsync(text(stream.readable), { message: 'Not all lines were written' });
  await t.throwsAsync(writeLines(probe(['one'], { error }), stream), { is: error });
  await reading;
});

test('a Web stream that fails while writing or while the source is silent rejects', async t => {
  const error = new Error('output');
  await t.throwsAsync(writeLines(naturals, new WritableStream({ write: () => Promise.reject(error) })), { is: error });
  const [source, stream] = [silent(), new TransformStream()];
  const writing = writeLines(source, stream);
  await stream.readable.cancel(error);
  await t.throwsAsync(writing, { is: error });
  t.is(source.closes, 1);
});

test('a Web stream that is cancelled with no reason rejects with an error, during a write or between two', async t => {
  for (const source of [naturals, silent()]) {
    const stream = new TransformStream();
    const writing = writeLines(source, stream);
    await settle();
    await stream.readable.cancel();
    await t.throwsAsync(writing, { message: 'The output was cancelled before all lines were written' });
  }
});

test('a stuck Web stream holds the source back, and an abort does not wait for it', async t => {
  const source = probe(Array(1e4).fill('x'.repeat(1023)));
  const controller = new AbortController();
  const writing = writeLines(source, new TransformStream(), { signal: controller.signal });
  await settle();
  t.true(source.reads <= 128, `${source.reads} reads`);
  controller.abort(new Error('enough'));
  await t.throwsAsync(writing, { message: 'enough' });
});
