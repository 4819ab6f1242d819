// What every reader of a body does with a response, in both entries.
import test from 'ava';
import * as Rx from 'pullrx';
import * as Node from 'pullrx/node';
import * as Web from 'pullrx/web';
import { stops } from '../laws/stops.js';
import { deferred, openBody } from '../support/bodies.js';
import { settle, watch } from '../support/clock.js';
import { outcomeOf } from '../support/probe.js';
import { serve } from '../support/serve.js';

const event = { event: 'message', data: '1', id: undefined };

/** Each reader, with a text that gives it one value, and that value. */
const readers = {
  'Node.lines': [Node.lines, '1\n', '1'],
  'Node.jsonLines': [Node.jsonLines, '1\n', 1],
  'Web.lines': [Web.lines, '1\n', '1'],
  'Web.jsonLines': [Web.jsonLines, '1\n', 1],
  'Web.serverEvents': [Web.serverEvents, 'data: 1\n\n', event],
};

for (const [name, [read, text, value]] of Object.entries(readers)) {
  test(`${name} takes a response, a request, a Blob, and a promise of any input`, async t => {
    const inputs = () => [
      new Response(text),
      new Request('http://localhost', { method: 'POST', body: text }),
      new Response(text).body,
      new Blob([text]),
      [text],
    ];
    for (const input of [...inputs(), ...inputs().map(input => Promise.resolve(input)), Promise.resolve(text)])
      t.deepEqual(await Rx.toArray(read(input)), [value]);
    t.deepEqual(
      await Rx.toArray(read(new Response(null, { status: 204, headers: { 'content-type': 'application/json' } }))),
      [],
    );
  });

  test(`${name} fails on a response that is not ok, with its status, and cancels its body`, async t => {
    const body = openBody();
    const response = new Response(body.stream, { status: 429, statusText: 'Slow', headers: { 'retry-after': '3' } });
    const stream = read(response);
    for (let run = 0; run < 2; run++) {
      const error = await t.throwsAsync(Rx.toArray(stream), { message: /the response has status 429 Slow$/ });
      t.deepEqual([error.status, error.headers.get('retry-after'), body.cancelled], [429, '3', true]);
    }
  });

  test(`${name} shares a body among runs that overlap, and says so if it has been read`, async t => {
    for (const wrap of [input => input, input => Promise.resolve(input)]) {
      const stream = read(wrap(new Response(text)));
      t.deepEqual(await Promise.all([Rx.toArray(stream), Rx.toArray(stream)]), [[value], [value]]);
      await t.throwsAsync(Rx.toArray(stream), { message: /read already.*From\.defer.*linger/ });
    }
    const response = new Response(text);
    await response.text();
    await t.throwsAsync(Rx.toArray(read(response)), { message: /read already/ });
  });

  test(`${name} cancels a silent body, however it is stopped`, async t => {
    for (const [way, start] of Object.entries(stops)) {
      const [body, seen] = [openBody(), []];
      const stop = start(read(new Response(body.stream)), seen, new AbortController());
      body.send(text);
      await settle();
      const stopped = watch(stop());
      await settle();
      t.deepEqual([seen, stopped.settled, stopped.error, body.cancelled], [[value], true, undefined, true], way);
    }
  });

  test(`${name} cancels a body that comes after the stop, or that its run never reached`, async t => {
    const [late, unreached, promised] = [openBody(), openBody(), openBody()];
    const fetching = deferred();
    read(fetching.promise).onValue(() => {})();
    fetching.resolve(new Response(late.stream));
    const rest = [read(new Response(unreached.stream)), read(Promise.resolve(new Response(promised.stream)))];
    await Rx.takeNextValue(Rx.concat([[0], ...rest]));
    await settle();
    t.deepEqual([late.cancelled, unreached.cancelled, promised.cancelled], [true, true, true]);
  });

  test(`${name} cancels a response that it never opens`, async t => {
    const endings = [
      input => Rx.toArray(read(input, { signal: AbortSignal.abort() })),
      input => Rx.toArray(Rx.take(read(input), 0)),
      input => read(input).dispose(),
    ];
    for (const [index, end] of endings.entries()) {
      for (const wrap of [input => input, input => Promise.resolve(input)]) {
        const body = openBody();
        await end(wrap(new Response(body.stream)));
        await settle();
        t.true(body.cancelled, `${index}`);
      }
    }
  });

  test(`${name} fails a run that would start in the middle of a body, and the first run goes on`, async t => {
    const body = openBody();
    const response = new Response(body.stream);
    const first = Rx.toArray(read(response));
    body.send(text);
    await settle();
    await t.throwsAsync(Rx.toArray(read(response)), { message: /read already/ });
    body.send(text);
    body.end();
    t.deepEqual(await first, [value, value]);
  });

  test(`${name} knows that a body is spent, though its response does not say so`, async t => {
    const stream = read({ ok: true, bodyUsed: false, body: openBody().stream });
    stream.onValue(() => {})();
    await t.throwsAsync(Rx.toArray(stream), { message: /read already/ });
  });

  test(`${name} keeps a response that is on its way for a reader who comes back`, async t => {
    const fetching = deferred();
    const stream = read(fetching.promise);
    stream.onValue(() => {})();
    const values = Rx.toArray(stream);
    fetching.resolve(new Response(text));
    t.deepEqual(await values, [value]);
  });

  test(`${name} gives what came before a cut, and then the error`, async t => {
    const [body, cut] = [openBody(), new Error('cut')];
    const outcome = outcomeOf(read(new Response(body.stream)));
    body.send(`${text}data: unfinished`);
    await settle();
    body.fail(cut);
    t.deepEqual(await outcome, { values: [value], error: cut });
    t.is((await outcomeOf(read(Promise.reject(cut)))).error, cut);
  });

  test(`${name} ends normally on its signal`, async t => {
    const [body, controller] = [openBody(), new AbortController()];
    const values = Rx.toArray(read(new Response(body.stream), { signal: controller.signal }));
    body.send(text);
    await settle();
    controller.abort();
    t.deepEqual([await values, body.cancelled], [[value], true]);
  });
}

test("a failed response's error names its URL, without the query", async t => {
  const url = await serve(t, (_, response) => response.writeHead(404).end());
  await t.throwsAsync(Rx.toArray(Web.lines(fetch(`${url}/feed?key=secret`))), {
    message: `lines: the response from ${url}/feed has status 404 Not Found`,
  });
});

test('a source of responses is an error that says what to pass', async t => {
  const responses = Rx.From.defer(async () => new Response('a'));
  await t.throwsAsync(Rx.toArray(Web.lines(responses)), { message: /From\.defer\(\(\) => lines\(fetch/ });
});
