import { pipeline } from 'node:stream/promises';
import test from 'ava';
import express from 'express';
import fastify from 'fastify';
import Koa from 'koa';
import * as Rx from 'pullrx';
import { jsonLines } from 'pullrx/node';
import { eventually } from '../redis/connect.js';
import { leftOpen, probe, silent } from '../support/probe.js';
import { serve } from '../support/serve.js';

const total = request =>
  Rx.reduce(jsonLines(request), (sum, n) => sum + n, 0).then(
    sum => [200, `${sum}`],
    error => [400, error.message],
  );

/** Each sums an upload of JSON Lines on POST, and replies with `reply()` on GET. */
const frameworks = {
  express(reply) {
    return express()
      .post('/', async (request, response) => {
        const [status, body] = await total(request);
        response.status(status).send(body);
      })
      .post('/', (_, response) => response.status(500).send('the next route ran'))
      .get('/', (_, response) => pipeline(reply(), response).catch(() => {}));
  },
  async fastify(reply) {
    const app = fastify();
    app.addContentTypeParser('application/x-ndjson', (_, payload, done) => done(null, payload));
    app.post('/', async (request, response) => {
      const [status, body] = await total(request.body);
      return response.code(status).send(body);
    });
    await app.get('/', async () => reply()).ready();
    return app.routing;
  },
  koa(reply) {
    const app = new Koa().use(async context => {
      if (context.method === 'GET') context.body = reply();
      else [context.status, context.body] = await total(context.req);
    });
    return Object.assign(app, { silent: true }).callback();
  },
};

const upload = (url, chunks, signal?) =>
  fetch(url, {
    method: 'POST',
    headers: { 'content-type': 'application/x-ndjson' },
    body: Rx.transform(chunks, Buffer.from),
    duplex: 'half',
    signal,
  });

for (const [name, start] of Object.entries(frameworks)) {
  test(`${name}: an upload is read, and a bad one gets its 400 before it has finished`, async t => {
    const url = await serve(t, await start());
    t.is(await (await upload(url, ['1\n2', '\n3\n'])).text(), '6');
    const controller = new AbortController();
    const refusal = await upload(url, silent('1\noops\n'), controller.signal);
    t.is(refusal.status, 400);
    t.regex(await refusal.text(), /line 2 of the input is not valid JSON/);
    controller.abort();
  });

  test(`${name}: one stream is the reply again and again`, async t => {
    const stream = Rx.transform(Rx.From.count({ amount: 3, interval: 1 }), n => `${n};`);
    const url = await serve(t, await start(() => stream));
    for (let count = 0; count < 3; count++) t.is(await (await fetch(url)).text(), '0;1;2;');
  });

  test(`${name}: a client that leaves closes a silent source, and an error cuts the reply short`, async t => {
    const sources = [silent('first'), probe(['first'], { error: new Error('broken'), every: [0, 30] })];
    const waiting = [...sources];
    const url = await serve(t, await start(() => Rx.run(waiting.shift())));
    const body = (await fetch(url)).body.getReader();
    await body.read();
    await body.cancel();
    await eventually(() => sources[0].closes);
    await t.throwsAsync(fetch(url).then(response => response.text()));
    t.deepEqual(sources.flatMap(leftOpen), []);
  });
}
