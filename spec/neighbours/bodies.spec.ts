import { once } from 'node:events';
import test from 'ava';
import axios from 'axios';
import nodeFetch from 'node-fetch';
import * as Rx from 'pullrx';
import * as undici from 'undici';
import { eventually } from '../redis/connect.js';
import { settle } from '../support/clock.js';
import { leftOpen, naturals, probe, silent, uncaught } from '../support/probe.js';
import { serve } from '../support/serve.js';

const post = body => ({ method: 'POST', body, duplex: 'half' });

const holders = {
  Response: body => new Response(body),
  Request: body => new Request('http://127.0.0.1', post(body)),
  "undici's Response": body => new undici.Response(body),
};

for (const [name, hold] of Object.entries(holders)) {
  test(`${name} gets a stream's text and bytes, again on a second run, and its error`, async t => {
    const stream = Rx.run(['é', Buffer.from('b')]);
    t.deepEqual([await hold(stream).text(), await hold(stream).text()], ['éb', 'éb']);
    const error = new Error('broken');
    await t.throwsAsync(hold(Rx.run(probe(['a'], { error }))).text(), { is: error });
  });

  test(`${name}: cancelling the body during a read stops the run, and raises nothing`, async t => {
    for (const make of [Rx.run, Rx.wrap]) {
      const source = silent('a');
      const errors = await uncaught(async () => {
        const reader = hold(make(source)).body.getReader();
        await reader.read();
        const pending = reader.read();
        await settle();
        await Promise.all([reader.cancel(), pending]);
        await settle();
      });
      t.deepEqual([errors, source.closed], [[], 1]);
    }
  });

  test(`${name}: cancelling the body just as its stream ends raises nothing`, async t => {
    const errors = await uncaught(async () => {
      for (let microtasks = 0; microtasks < 20; microtasks++) {
        const stream = Rx.manual();
        const reader = hold(stream).body.getReader();
        reader.read();
        await settle();
        stream.dispose();
        for (let count = 0; count < microtasks; count++) await undefined;
        await reader.cancel();
        await settle();
      }
    });
    t.deepEqual(errors, []);
  });

  test(`${name} reads a body no further than it is asked to`, async t => {
    const source = probe(naturals);
    const reader = hold(Rx.transform(source, String)).body.getReader();
    await reader.read();
    await settle();
    t.true(source.reads <= 2);
    await reader.cancel();
    t.deepEqual(leftOpen(source), []);
  });
}

test('a stream that has been a body, or was refused as one, answers a stopped read as any other does', async t => {
  const stream = Rx.manual();
  const keys = Reflect.ownKeys(stream);
  new Response(stream);
  t.deepEqual(Reflect.ownKeys(stream), keys);
  t.falsy(stream.locked);
  await settle();
  const iterator = stream[Symbol.asyncIterator]();
  const pending = iterator.next();
  await iterator.return();
  t.deepEqual([await pending, Reflect.ownKeys(stream)], [{ value: undefined, done: true }, keys]);
});

const clients = {
  'fetch, with takeUntil': (url, body, signal) => fetch(url, { ...post(Rx.takeUntil(body, signal)), signal }),
  undici: (url, body, signal) => undici.request(url, { method: 'POST', body, signal }),
  axios: (url, body, signal) => axios.post(url, body, { proxy: false, signal }),
  'node-fetch': (url, body, signal) => nodeFetch(url, { method: 'POST', body, signal }),
};

for (const [name, send] of Object.entries(clients)) {
  test(`${name}: aborting an upload closes its silent source`, async t => {
    const [source, controller] = [silent('a'), new AbortController()];
    const url = await serve(t, request => once(request, 'data').then(() => controller.abort()));
    await t.throwsAsync(send(url, Rx.run(source), controller.signal), { any: true });
    await eventually(() => source.closes);
    t.deepEqual(leftOpen(source), []);
  });
}
