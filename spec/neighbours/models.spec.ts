import { once } from 'node:events';
import Anthropic from '@anthropic-ai/sdk';
import FakeTimers from '@sinonjs/fake-timers';
import test from 'ava';
import OpenAI from 'openai';
import * as Rx from 'pullrx';
import { deferred } from '../support/bodies.js';
import { outcomeOf } from '../support/probe.js';
import { serve } from '../support/serve.js';

// AVA fails a file in which a rejection goes unhandled, so each test here also shows that none does.

const question = { model: 'local', max_tokens: 100, messages: [{ role: 'user', content: 'Hello?' }] };
const settingsFor = baseURL => ({ baseURL, apiKey: 'dummy', authToken: null, maxRetries: 0 });

/** Each protocol gives the text that starts an answer, carries a word and ends it, and finds the word in an event. */
const openAi = {
  start: '',
  word: content => `data: ${JSON.stringify({ choices: [{ index: 0, delta: { content } }] })}\n\n`,
  end: 'data: [DONE]\n\n',
  wordOf: chunk => chunk.choices[0].delta.content,
};

const named = (type, fields = {}) => `event: ${type}\ndata: ${JSON.stringify({ type, ...fields })}\n\n`;
const anthropic = {
  start:
    named('message_start', { message: { id: 'one', role: 'assistant', content: [], usage: {} } }) +
    named('content_block_start', { index: 0, content_block: { type: 'text', text: '' } }),
  word: text => named('content_block_delta', { index: 0, delta: { type: 'text_delta', text } }),
  end:
    named('content_block_stop', { index: 0 }) +
    named('message_delta', { delta: { stop_reason: 'end_turn' }, usage: { output_tokens: 1 } }) +
    named('message_stop'),
  wordOf: event => event.delta?.text,
};

const clients = {
  "OpenAI's create": {
    protocol: openAi,
    ask: (url, signal) =>
      new OpenAI(settingsFor(url)).chat.completions.create({ ...question, stream: true }, { signal }),
  },
  "Anthropic's create": {
    protocol: anthropic,
    ask: (url, signal) => new Anthropic(settingsFor(url)).messages.create({ ...question, stream: true }, { signal }),
  },
  "Anthropic's messages.stream": {
    protocol: anthropic,
    ask: (url, signal) => new Anthropic(settingsFor(url)).messages.stream(question, { signal }),
  },
};

/** A server whose replies are written by hand, and `answer`, the words that the client reads from it. */
async function startModel(t, { protocol, ask }) {
  let arrival = deferred();
  const url = await serve(t, (request, response) => {
    request.resume();
    arrival.resolve(replyThrough(response, protocol));
    arrival = deferred();
  });
  const events = Rx.From.defer(({ signal }) => ask(url, signal));
  return {
    answer: Rx.filter(Rx.transform(events, protocol.wordOf), word => word !== undefined),
    nextRequest: () => arrival.promise,
  };
}

function replyThrough(response, protocol) {
  return {
    /** Resolves when the reply is over, to whether the client had cut it short. */
    wasCut: once(response, 'close').then(() => !response.writableEnded),
    say(...words) {
      if (!response.headersSent) response.writeHead(200, { 'content-type': 'text/event-stream' }).write(protocol.start);
      for (const word of words) response.write(protocol.word(word));
    },
    end: () => response.end(protocol.end),
    drop: () => response.destroy(),
    refuse: status => response.writeHead(status, { 'content-type': 'application/json' }).end('{"error":{}}'),
  };
}

/** Each brings a request to a point at which the reader waits for the server. */
const moments = {
  async 'before the headers have come'() {},
  async 'in mid-stream'(t, reply, reader) {
    reply.say('Hello');
    t.is((await reader.pending).value, 'Hello');
    reader.pending = reader.iterator.next();
  },
};

function startReading(stream) {
  const iterator = stream[Symbol.asyncIterator]();
  return { iterator, pending: iterator.next() };
}

for (const [name, client] of Object.entries(clients)) {
  test(`${name}: the whole answer is read, and each run asks afresh`, async t => {
    const { answer, nextRequest } = await startModel(t, client);
    for (const words of [['Hello', ', wörld', ' 😀'], ['Again']]) {
      const reading = Rx.toArray(answer);
      const reply = await nextRequest();
      reply.say(...words);
      reply.end();
      t.deepEqual(await reading, words);
    }
  });

  test(`${name}: a refusal fails the stream with the client's own error`, async t => {
    const { answer, nextRequest } = await startModel(t, client);
    const reading = outcomeOf(answer);
    (await nextRequest()).refuse(429);
    t.like(await reading, { values: [], error: { status: 429 } });
  });

  test(`${name}: a connection that drops in mid-stream fails the stream`, async t => {
    const { answer, nextRequest } = await startModel(t, client);
    const reader = startReading(answer);
    const reply = await nextRequest();
    await moments['in mid-stream'](t, reply, reader);
    reply.drop();
    await t.throwsAsync(reader.pending, { message: /terminated|Connection error/ });
  });

  test(`${name}: a reader who leaves with a word in hand closes the request`, async t => {
    const { answer, nextRequest } = await startModel(t, client);
    const first = Rx.takeNextValue(answer);
    const reply = await nextRequest();
    reply.say('Hello', 'unread');
    t.is(await first, 'Hello');
    t.true(await reply.wasCut);
  });

  for (const [moment, reach] of Object.entries(moments)) {
    test(`${name}: a stop ${moment} closes the request`, async t => {
      const { answer, nextRequest } = await startModel(t, client);
      const reader = startReading(answer);
      const reply = await nextRequest();
      await reach(t, reply, reader);
      await reader.iterator.return();
      t.true((await reader.pending).done);
      t.true(await reply.wasCut);
    });

    test(`${name}: a timeout ${moment} closes the request`, async t => {
      const { answer, nextRequest } = await startModel(t, client);
      // On a real clock, the time could be up before the request had arrived.
      const toFake = ['setTimeout', 'clearTimeout', 'performance'];
      const clock = FakeTimers.install({ toFake, shouldClearNativeTimers: true });
      t.teardown(() => clock.uninstall());
      const reader = startReading(Rx.timeout(answer, 1000));
      const reply = await nextRequest();
      await reach(t, reply, reader);
      await Promise.all([t.throwsAsync(reader.pending, { name: 'TimeoutError' }), clock.tickAsync(1000)]);
      t.true(await reply.wasCut);
    });

    test(`${name}: a switchMap ${moment} closes the request, and reads the next answer`, async t => {
      const { answer, nextRequest } = await startModel(t, client);
      const questions = Rx.manual();
      const reader = startReading(Rx.switchMap(questions, () => answer));
      questions.set('first');
      const stale = await nextRequest();
      await reach(t, stale, reader);
      questions.set('second');
      const fresh = await nextRequest();
      t.true(await stale.wasCut);
      fresh.say('Fresh');
      t.is((await reader.pending).value, 'Fresh');
      await reader.iterator.return();
    });
  }
}
