// Runs the recipes of docs/streamed-replies.md as they stand there, on the built package.
import { once } from 'node:events';
import { createServer } from 'node:net';
import Anthropic from '@anthropic-ai/sdk';
import grpc from '@grpc/grpc-js';
import { getRequestListener } from '@hono/node-server';
import test from 'ava';
import OpenAI from 'openai';
import * as Rx from 'pullrx';
import { serverEvents } from 'pullrx/web';
import { WebSocket, WebSocketServer } from 'ws';
import { eventually } from '../redis/connect.js';
import { openBody } from '../support/bodies.js';
import { clocked, settle, watch } from '../support/clock.js';
import { uncaught } from '../support/probe.js';
import { serve } from '../support/serve.js';
import { recipesIn } from './install.js';

const install = recipesIn('docs/streamed-replies.md');
const range = (length, first) => Array.from({ length }, (_, index) => first + index);
const piece = content => `data: ${JSON.stringify({ choices: [{ delta: { content } }] })}\n\n`;

/** A server that answers nothing by itself. `connection(n)` waits for its nth request, from 0. */
async function serveByHand(t) {
  const connections = [];
  const url = await serve(t, ({ headers }, response) => {
    response.setHeader('content-type', 'text/event-stream');
    connections.push({ headers, response, closed: once(response, 'close') });
  });
  return { url, connection: async index => (await eventually(() => connections[index]), connections[index]) };
}

test("a model's answer is shown as it grows, and kept whole", async t => {
  const { ask } = await install(t, 'ask');
  const { url, connection } = await serveByHand(t);
  const shown = [];
  const whole = ask(url, { method: 'POST' }, text => shown.push(text));
  const { response, closed } = await connection(0);
  response.write(piece('One'));
  await eventually(() => shown.length);
  response.write(`${piece(' two')}${piece(undefined)}${piece(' three')}data: [DONE]\n\n`);
  t.deepEqual([await whole, shown[0], shown.at(-1)], ['One two three', 'One', 'One two three']);
  await closed;
});

test('an answer that is cut short, refused or aborted is an error', async t => {
  const { ask, controller } = await install(t, 'ask');
  const { url, connection } = await serveByHand(t);
  const fails = expected =>
    t.throwsAsync(
      ask(url, { signal: controller.signal }, () => {}),
      { any: true, ...expected },
    );
  await Promise.all([fails({ message: /cut short/ }), connection(0).then(({ response }) => response.end(piece('a')))]);
  await Promise.all([fails({ message: /429/ }), connection(1).then(({ response }) => response.writeHead(429).end())]);
  const failure = 'data: {"error":{"message":"Overloaded"}}\n\n';
  await Promise.all([fails({ message: 'Overloaded' }), connection(2).then(({ response }) => response.write(failure))]);
  await Promise.all([fails({ name: 'AbortError' }), connection(3).then(({ closed }) => (controller.abort(), closed))]);
});

test('events with no text are passed over', async t => {
  const { ask } = await install(t, 'ask');
  const textless = [
    'data:',
    'data:  ',
    'event: ping\ndata: 2026-01-01 09:00:00',
    'data: {"choices":[]}',
    'data: {"choices":[{"content_filter_results":{}}]}',
    'data: {"choices":[{"delta":null}]}',
    'data: {"choices":null,"usage":{"total_tokens":3}}',
  ];
  const events = `${piece('Rain')}${textless.join('\n\n')}\n\n${piece(' later')}data: [DONE]\n\n`;
  const url = await serve(t, (_, response) => response.end(events));
  t.is(await ask(url, {}, () => {}), 'Rain later');
});

test("an error gives the server's own words, whether they come as a document or as an event", async t => {
  const { ask } = await install(t, 'ask');
  const answers = [
    [401, 'text/plain', 'No key', /401: No key/],
    [200, 'application/json', '{"detail":"Streaming is off"}', /Streaming is off/],
    [200, 'text/event-stream', 'data: {"error":"Model not loaded"}\n\n', /^Model not loaded$/],
  ] as const;
  for (const [status, type, text, message] of answers) {
    const url = await serve(t, (_, response) => response.writeHead(status, { 'content-type': type }).end(text));
    await t.throwsAsync(
      ask(url, {}, () => {}),
      { message },
    );
  }
});

test('comments keep an answer alive, and 30 seconds with no bytes end it', async t => {
  const { ask } = await install(t, 'ask');
  const [body, original] = [openBody(), globalThis.fetch];
  globalThis.fetch = async () => new Response(body.stream);
  t.teardown(() => (globalThis.fetch = original));
  await clocked(async (t, clock) => {
    const answer = watch(ask('mock:', {}, () => {}));
    for (let beat = 0; beat < 3; beat++) {
      body.send(': thinking\n\n');
      await settle();
      await clock.tickAsync(29_000);
    }
    t.false(answer.settled);
    await clock.tickAsync(1000);
    await settle();
    t.deepEqual([answer.error?.['name'], body.cancelled], ['TimeoutError', true]);
  })(t);
});

test('the official clients give their events, and a stop closes their requests', async t => {
  const { fromOpenAI, fromAnthropic } = await install(t, 'fromOpenAI');
  const { url, connection } = await serveByHand(t);
  const settings = { apiKey: 'none', baseURL: url, maxRetries: 0 };
  const streams = [fromOpenAI(new OpenAI(settings), {}), fromAnthropic(new Anthropic(settings), {})];
  for (const [index, stream] of streams.entries()) {
    const first = Rx.takeNextValue(stream);
    const { response, closed } = await connection(index);
    response.write('event: message_start\ndata: {"n":1}\n\n');
    t.deepEqual(await first, { n: 1 });
    await closed;
  }
});

test('a feed goes on from its last id through a cut, an end, a refusal and a silence', async t => {
  const { follow } = await install(t, 'follow');
  const { url, connection } = await serveByHand(t);
  const seen = [];
  const unsubscribe = follow(url, 1500).onValue(({ data }) => seen.push(data));
  const answers = [
    async response => {
      response.write('id: 1\ndata: a\n\nid: 2\ndata: unfinished');
      await eventually(() => seen.length);
      response.destroy();
    },
    response => response.end('data: b\n\n'),
    response => response.writeHead(503).end(),
    response => response.write('id: 日本\ndata: c\n\n'),
    unsubscribe,
  ];
  const asked = [];
  for (const [index, answer] of answers.entries()) {
    const { headers, response, closed } = await connection(index);
    asked.push(headers['last-event-id']);
    await answer(response);
    await closed;
  }
  t.deepEqual(
    [seen, asked],
    [
      ['a', 'b', 'c'],
      [undefined, '1', '1', '1', Buffer.from('日本').toString('latin1')],
    ],
  );
});

test('a feed asks for events, and a 204 ends that run of it', async t => {
  const { follow } = await install(t, 'follow');
  const accepted = [];
  const url = await serve(t, ({ headers }, response) => {
    accepted.push(headers.accept);
    if (headers['last-event-id']) response.writeHead(204).end();
    else response.end('id: 7\ndata: final score\n\n');
  });
  const scores = Rx.field(follow(url), 'data');
  t.deepEqual([await Rx.toArray(scores), await Rx.toArray(scores)], [['final score'], ['final score']]);
  t.deepEqual(accepted, Array(4).fill('text/event-stream'));
});

test('a feed whose news has ended tells a browser not to come back', async t => {
  const { broadcast } = await install(t, 'broadcast');
  const news = Rx.manual();
  const handle = broadcast(news);
  news.dispose();
  await settle();
  t.is(handle(new Request('http://127.0.0.1/')).status, 204);
});

test('a feed replays to a late browser, spares one that reconnects, and passes a stalled one', async t => {
  const { broadcast } = await install(t, 'broadcast');
  const news = Rx.manual();
  const url = await serve(t, getRequestListener(broadcast(news), { overrideGlobalObjects: false }));
  const send = ids => ids.forEach(id => news.set({ id, text: 'x'.repeat(10_000) }));
  function listen(headers) {
    const ids = [];
    const ended = Rx.forEach(serverEvents(fetch(url, { headers })), ({ data }) => ids.push(JSON.parse(data).id));
    return { ids, ended };
  }

  send([1]);
  const early = listen();
  const stalled = await fetch(url);
  await eventually(() => early.ids.length);
  for (let first = 2; first < 3002; first += 200) {
    send(range(200, first));
    await eventually(() => early.ids.length === first + 199);
  }
  const [late, back] = [listen(), listen({ 'Last-Event-ID': '2999' })];
  await eventually(() => late.ids.length && back.ids.length);
  news.dispose();
  await Promise.all([early.ended, late.ended, back.ended]);
  t.deepEqual([early.ids, late.ids, back.ids], [range(3001, 1), range(100, 2902), [3000, 3001]]);
  const kept = await Rx.toArray(Rx.field(serverEvents(stalled), 'id'));
  t.deepEqual([kept.length < 3001, kept.at(-1)], [true, '3001']);
});

test('a WebSocket reconnects, and a stop closes it while it is open or connecting', async t => {
  const { messagesOf } = await install(t, 'messagesOf');
  const original = globalThis.WebSocket;
  globalThis.WebSocket = WebSocket;
  t.teardown(() => (globalThis.WebSocket = original));
  const [server, mute] = [new WebSocketServer({ host: '127.0.0.1', port: 0 }), createServer().listen(0, '127.0.0.1')];
  t.teardown(() => [server, mute].forEach(each => each.close()));
  await Promise.all([once(server, 'listening'), once(mute, 'listening')]);

  const closings = [];
  server.on('connection', socket => {
    const number = closings.push(once(socket, 'close'));
    socket.send(`hello ${number}`, () => number === 1 && socket.terminate());
  });
  const greetings = await Rx.toArray(messagesOf(`ws://127.0.0.1:${server.address().port}`), { limit: 2 });
  t.deepEqual(greetings, ['hello 1', 'hello 2']);
  await Promise.all(closings);

  const errors = await uncaught(async () => {
    const unsubscribe = messagesOf(`ws://127.0.0.1:${mute.address().port}`).onValue(() => {});
    const [socket] = await once(mute, 'connection');
    await once(socket, 'data');
    unsubscribe();
    await once(socket, 'close');
  });
  t.deepEqual(errors, []);
});

test('a gRPC call is cancelled at a stop, and gives its end and its error', async t => {
  const { fromCall } = await install(t, 'fromCall');
  const coding = { requestSerialize: Buffer.from, requestDeserialize: String, responseSerialize: Buffer.from };
  const service = { watch: { path: '/test/watch', responseStream: true, ...coding, responseDeserialize: String } };
  const server = new grpc.Server();
  let cancelled;
  server.addService(service, {
    watch(call) {
      cancelled = new Promise(resolve => call.on('cancelled', resolve));
      call.write('first');
      if (call.request === 'end') call.end();
      if (call.request === 'fail') call.emit('error', { code: grpc.status.NOT_FOUND, details: 'gone' });
    },
  });
  const port = await new Promise(resolve =>
    server.bindAsync('127.0.0.1:0', grpc.ServerCredentials.createInsecure(), (_, bound) => resolve(bound)),
  );
  const Client = grpc.makeGenericClientConstructor(service, 'test');
  const client = new Client(`127.0.0.1:${port}`, grpc.credentials.createInsecure(), { 'grpc.enable_http_proxy': 0 });
  t.teardown(() => (client.close(), server.forceShutdown()));
  const watch = request => fromCall(() => client.watch(request));

  const errors = await uncaught(async () => {
    t.is(await Rx.takeNextValue(watch('stay')), 'first');
    await cancelled;
    t.deepEqual(await Rx.toArray(watch('end')), ['first']);
    await t.throwsAsync(Rx.toArray(watch('fail')), { code: grpc.status.NOT_FOUND });
  });
  t.deepEqual(errors, []);
});
