import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { runInNewContext } from 'node:vm';
import test from 'ava';
import axios from 'axios';
import { load } from 'cheerio';
import { ClassicLevel } from 'classic-level';
import { Minipass } from 'minipass';
import nodeFetch from 'node-fetch';
import * as Rx from 'pullrx';
import { lines } from 'pullrx/node';
import { legacy_createStore as createStore } from 'redux';
import { request } from 'undici';
import { createWebSocketStream, WebSocket, WebSocketServer } from 'ws';
import { scratchFolder } from '../support/folder.js';
import { outcomeOf } from '../support/probe.js';
import { serve } from '../support/serve.js';

test("a database's cursor gives its rows, and is closed by a reader who leaves", async t => {
  const database = new ClassicLevel(scratchFolder(t).file('database'));
  await database.batch(['a', 'b', 'c'].map(key => ({ type: 'put', key, value: key.toUpperCase() })));
  t.deepEqual(await Rx.toArray(database.values()), ['A', 'B', 'C']);
  const cursor = database.iterator();
  t.deepEqual(await Rx.takeNextValue(cursor), ['a', 'A']);
  await t.throwsAsync(cursor.next(), { code: 'LEVEL_ITERATOR_NOT_OPEN' });
  await database.close();
});

test('a Redux store gives its states', async t => {
  const store = createStore((count = 0, { type }) => count + Number(type === 'add'));
  const states = Rx.toArray(store, { limit: 3 });
  for (const type of ['add', 'add']) store.dispatch({ type });
  t.deepEqual(await states, [0, 1, 2]);
});

test('a MessagePort gives its messages, and keeps no listener', async t => {
  const { port1, port2 } = new MessageChannel();
  for (const message of ['a', 'b']) port2.postMessage(message);
  t.deepEqual(await Rx.toArray(Rx.From.event(port1, 'message'), { limit: 2 }), ['a', 'b']);
  t.false(port1.hasRef());
  port1.close();
});

test('a selection, whose next means a sibling, can be read twice', async t => {
  const texts = Rx.transform(load('<p>a</p><p>b</p>')('p'), element => element.children[0].data);
  t.deepEqual(
    [await Rx.toArray(texts), await Rx.toArray(texts)],
    [
      ['a', 'b'],
      ['a', 'b'],
    ],
  );
});

const clients = {
  undici: async (url, body) => (await request(url, { method: 'POST', body })).body,
  axios: async (url, body) => (await axios.post(url, body, { responseType: 'stream', proxy: false })).data,
  'node-fetch': async (url, body) => (await nodeFetch(url, { method: 'POST', body })).body,
};

for (const [name, post] of Object.entries(clients)) {
  test(`${name} sends a stream as a body, gives one back, and hears of an error`, async t => {
    const url = await serve(t, (incoming, reply) =>
      text(incoming).then(
        all => reply.end(all),
        () => {},
      ),
    );
    t.deepEqual(await Rx.toArray(lines(await post(url, Rx.run(['a\nb', 'c\n'])))), ['a', 'bc']);
    await t.throwsAsync(
      post(
        url,
        Rx.transform(['a', 'b'], letter => (letter === 'b' ? Promise.reject(new Error('broken')) : letter)),
      ),
      { message: /broken/ },
    );
  });
}

test('a WebSocket stream can be answered after it was left', async t => {
  const server = new WebSocketServer({ port: 0, host: '127.0.0.1' }).on('connection', async socket => {
    const duplex = createWebSocketStream(socket);
    duplex.end(`got ${await Rx.takeNextValue(lines(duplex))}\n`);
  });
  await once(server, 'listening');
  const client = createWebSocketStream(new WebSocket(`ws://127.0.0.1:${server.address().port}`));
  client.write('hello\n');
  t.deepEqual(await Rx.toArray(lines(client)), ['got hello']);
  client.destroy();
  server.close();
});

test('a Minipass stream is a source and a destination, and is destroyed by a reader who leaves', async t => {
  t.is(
    await Rx.run(['a', 'b'])
      .pipe(new Minipass({ encoding: 'utf8' }))
      .concat(),
    'ab',
  );
  const input = new Minipass({ encoding: 'utf8' });
  input.write('a');
  t.is(await Rx.takeNextValue(input), 'a');
  t.true(input.destroyed);
});

test('sources, promises and options of another realm work', async t => {
  const [generator, promise, options, bytes] = runInNewContext(
    '[(async function* () { yield 1; yield 2; })(), Promise.resolve(3), { quantity: 3 }, new Uint8Array([97]).buffer]',
  );
  t.deepEqual(await Rx.toArray(Rx.chunk(Rx.concat([generator, promise]), options)), [[1, 2, 3]]);
  t.deepEqual(await Rx.toArray(lines(bytes)), ['a']);
});

test('an observable key that a polyfill defines late is used, both ways', async t => {
  Symbol.observable = Symbol('observable');
  t.teardown(() => delete Symbol.observable);
  const stream = Rx.run([1, 2]);
  t.deepEqual(await Rx.toArray({ [Symbol.observable]: () => stream[Symbol.observable]() }), [1, 2]);
});

test('a source that can be read once fails again, so that a retry cannot seem to succeed', async t => {
  const error = new Error('broken');
  async function* failing() {
    yield 1;
    throw error;
  }
  for (const source of [failing(), ReadableStream.from(failing()), Rx.borrow(failing())]) {
    t.deepEqual(
      [await outcomeOf(Rx.run(source)), await outcomeOf(Rx.run(source))],
      [
        { values: [1], error },
        { values: [], error },
      ],
    );
  }
});
