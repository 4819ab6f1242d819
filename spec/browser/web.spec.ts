import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { gzipSync } from 'node:zlib';
import test from 'ava';
import fc from 'fast-check';
import * as Rx from 'pullrx';
import { serverEvents, toServerEvents } from 'pullrx/web';
import { bytesOf, deferred, inPieces } from '../support/bodies.js';
import { serve } from '../support/serve.js';
import { launchChromium, openPage } from './chromium.js';

// Functions that run in the page are given as text, because the compiler adds helpers that the page does not have.

const PAGE = `<!doctype html>
<meta charset="utf-8">
<script type="importmap">
  { "imports": { "pullrx": "/dist/bundled/index.js", "pullrx/web": "/dist/bundled/web.js" } }
</script>
<script type="module">
  import * as Rx from 'pullrx';
  import * as Web from 'pullrx/web';

  document.title = await Rx.takeNextValue(Web.lines(new Blob(['loaded\\nunread'])));
  Object.assign(window, { Rx, Web });
</script>
<script>
  /** Listens with the browser's own EventSource, until it has lost its connection that many times. */
  function listen(url, types, connections = 1) {
    const source = new EventSource(url);
    const events = [];
    for (const type of types)
      source.addEventListener(type, ({ data, lastEventId }) => events.push({ event: type, data, id: lastEventId }));
    return new Promise(resolve => {
      source.onerror = () => {
        if (--connections > 0 && source.readyState !== EventSource.CLOSED) return;
        source.close();
        resolve(events);
      };
    });
  }
</script>`;

let browser;
test.before(async () => void (browser = await launchChromium()));
test.after.always(() => browser?.close());

/** Opens the page, on a server that hands the requests for `/data` to `handler`. */
async function open(t, handler = undefined) {
  const url = await serve(t, async (request, response) => {
    if (request.url.startsWith('/data')) return handler(request, response);
    if (request.url === '/') return response.writeHead(200, { 'content-type': 'text/html' }).end(PAGE);
    if (!/^\/dist\/bundled\/[\w-]+\.js$/.test(request.url)) return response.writeHead(404).end();
    response.writeHead(200, { 'content-type': 'text/javascript' }).end(await readFile(`.${request.url}`));
  });
  const { page, errors } = await openPage(browser, url);
  t.teardown(() => page.close());
  await page.waitForFunction('window.Web');
  const inPage = body => page.evaluate(`(async () => { ${body} })()`);
  const listen = (...parameters) => inPage(`return listen(...${JSON.stringify(parameters)});`);
  return { page, errors, inPage, listen };
}

const asEvents = response => response.writeHead(200, { 'content-type': 'text/event-stream' });
const message = (data, id = '', event = 'message') => ({ event, data, id });

test('EventSource reads awkward data as it was sent, with each line break as LF', async t => {
  const unchanged = ['', ' space ', ':colon', '\n', 'a\n\nb\n', '\n\nid: 1\nevent: x', '\uFEFFé😀', '\0', '\u2028'];
  const sent = [...unchanged, 'x'.repeat(200_000), 'a\rb\r\nc\r'];
  const { listen } = await open(t, (_, response) => pipeline(toServerEvents(sent), asEvents(response)));
  const expected = sent.with(-1, 'a\nb\nc\n').map(data => message(data));
  t.deepEqual(await listen('/data', ['message', 'x']), expected);
});

test('EventSource gets the types and the ids', async t => {
  const sent = [
    { data: 'a', event: 'tick', id: 0 },
    'b',
    { data: 'c', event: ' odd: é', id: ' odd: 😀' },
    { data: 'd', event: '', id: '' },
  ];
  const { listen } = await open(t, (_, response) => pipeline(toServerEvents(sent), asEvents(response)));
  t.deepEqual(await listen('/data', ['message', 'tick', ' odd: é']), [
    message('a', '0', 'tick'),
    message('b', '0'),
    message('c', ' odd: 😀', ' odd: é'),
    message('d'),
  ]);
});

test('EventSource makes no event of a heartbeat, and keeps its id', async t => {
  const afterHeartbeats = deferred();
  const texts = toServerEvents(Rx.concat([[{ data: 'before', id: 1 }], afterHeartbeats.promise]), { heartbeat: 2 });
  let heartbeats = 0;
  const counted = Rx.transform(texts, text => {
    if (text.startsWith(':') && ++heartbeats === 3) afterHeartbeats.resolve('after');
    return text;
  });
  const { listen } = await open(t, (_, response) => pipeline(counted, asEvents(response)));
  t.deepEqual(await listen('/data', ['message']), [message('before', '1'), message('after', '1')]);
});

test('after a cut, EventSource comes back with the id of the last whole event', async t => {
  const lastIds = [];
  const { listen } = await open(t, async (request, response) => {
    const isFirst = lastIds.push(request.headers['last-event-id']) === 1;
    if (!isFirst) return pipeline(toServerEvents([{ data: 'two', id: 2 }]), asEvents(response));
    const texts = await Rx.toArray(
      toServerEvents([
        { data: 'one', id: 1, retry: 1 },
        { data: 'two', id: 2 },
      ]),
    );
    asEvents(response).write(texts.join('').slice(0, -1), () => response.socket.end());
  });
  t.deepEqual(await listen('/data', ['message'], 2), [message('one', '1'), message('two', '2')]);
  t.deepEqual(lastIds, [undefined, '1']);
});

/** Joins texts and lists of bytes. */
const joined = parts => Uint8Array.from(parts.flatMap(part => (typeof part === 'string' ? [...bytesOf(part)] : part)));

/** The bytes whole, one by one, and in two pieces with the cut at each place. */
function* cuttings(bytes) {
  yield [bytes];
  yield inPieces(bytes, 1);
  for (let place = 1; place < bytes.length; place++) yield [bytes.slice(0, place), bytes.slice(place)];
}

/** Asserts that `serverEvents` finds in each stream what EventSource does. Gives the number of events. */
async function compareWithBrowser(t, streams) {
  const { listen } = await open(t, (request, response) => asEvents(response).end(streams[request.url.split('?')[1]]));
  let count = 0;
  for (const [index, bytes] of streams.entries()) {
    // EventSource has no listener for all types, so it is given whatever could be one.
    const named = new TextDecoder().decode(bytes).matchAll(/event: ?([^\r\n]+)/g);
    const types = new Set(['message', ...Array.from(named, ([, type]) => type)]);
    const expected = (await listen(`/data?${index}`, [...types])).map(event => ({
      ...event,
      id: event.id || undefined,
    }));
    for (const chunks of cuttings(bytes)) {
      const shown = JSON.stringify(chunks.map(chunk => Buffer.from(chunk).toString('latin1')));
      t.deepEqual(await Rx.toArray(serverEvents(chunks)), expected, `The chunks, as Latin-1, were ${shown}`);
    }
    count += expected.length;
  }
  return count;
}

const awkwardStreams = {
  'CR, LF and CRLF': ['data: a\rdata: b\r\ndata: c\n\r\ndata: d\r\r\ndata: e\n\rdata: f\r\r'],
  'spaces, colons and fields with no value': ['data\n\ndata:\ndata:  a: b \n\ndata :c\n data: d\ndata:\te\n\n'],
  'comments and unknown fields': [':\n\n: data: a\nData: b\ndatas: c\nretry: x\nids: 1\nevents: x\ndata: d\n\n'],
  'a byte-order mark at the start, and later': ['\uFEFFdata: \uFEFFa\n\n\uFEFFdata: b\n\ndata: c\n\n'],
  'two byte-order marks': ['\uFEFF\uFEFFdata: a\n\ndata: b\n\n'],
  'a byte-order mark after an empty line': ['\n\uFEFFdata: a\n\ndata: b\n\n'],
  'part of a byte-order mark': [[0xef, 0xbb], 'data: a\n\ndata: b\n\n'],
  'a byte-order mark that was encoded twice': ['ï»¿data: a\n\ndata: b\n\n'],
  'a byte-order mark of UTF-16': [[0xff, 0xfe], 'data: a\n\ndata: b\n\n'],
  'invalid UTF-8 in data': ['data: ', [0xff, 0xc0, 0x80, 0xed, 0xa0, 0x80], 'é😀', [0xf0, 0x9f, 0x98], '\n\n'],
  'invalid UTF-8 in an id and a type': ['id: ', [0xe2, 0x82], '\nevent: ', [0x80], '\ndata: a\n\n'],
  'U+0000 in an id and in data': ['id: 1\ndata: \0\n\nid: 2\0\ndata: b\n\nid: 3\nid: \0\ndata: c\n\n'],
  'an id with no data, and an empty id': ['id: 1\n\ndata: a\n\nid\n\ndata: b\n\nid: 2\nid:\ndata: c\n\n'],
  'a type with no data, and an empty type': ['event: x\n\ndata: a\n\nevent: x\nevent\ndata: b\n\nevent: y\ndata\n\n'],
  'an unfinished event': ['data: a\n\nid: 1\ndata: b\n'],
  'an unfinished line': ['data: a\n\ndata: b'],
};

for (const [title, parts] of Object.entries(awkwardStreams)) {
  test(`serverEvents agrees with EventSource on ${title}, wherever the bytes are cut`, async t => {
    t.not(await compareWithBrowser(t, [joined(parts)]), 0);
  });
}

test('serverEvents agrees with EventSource on random streams, wherever the bytes are cut', async t => {
  const start = fc.constantFrom('', '', '\uFEFF');
  const field = fc.constantFrom('data:', 'data: ', 'data', 'id: ', 'id', 'event:', 'retry:', ':', '\uFEFFdata:', '');
  const unit = fc.constantFrom('a', ' ', ':', '\0', 'é', '😀', '\uFEFF', [0xff], [0x80], [0xe2, 0x82], [0xf0, 0x9f]);
  const ending = fc.constantFrom('\n', '\r', '\r\n', '\n\n', '\r\r', '\r\n\r\n', '\n\r', '');
  const line = fc.tuple(field, fc.array(unit, { maxLength: 3 }), ending).map(parts => parts.flat());
  const stream = fc
    .tuple(start, fc.array(line, { minLength: 3 }))
    .map(([mark, lines]) => joined([mark, ...lines.flat()]));
  const count = await compareWithBrowser(t, fc.sample(stream, { seed: 1, numRuns: 150 }));
  t.true(count > 100, `The streams had only ${count} events`);
});

test('a page loads both entries through an import map, with no bundler', async t => {
  const { page, errors } = await open(t);
  t.deepEqual([await page.title(), errors], ['loaded', []]);
});

/** What `lines` makes of a response in the page: its lines, and the message of its error if there is one. */
async function linesInPage(t, reply, options = {}) {
  const { inPage, errors } = await open(t, (_, response) => reply(response));
  const outcome = await inPage(`const lines = [];
    const reading = Rx.forEach(Web.lines(fetch('/data'), ${JSON.stringify(options)}), line => void lines.push(line));
    return reading.then(() => ({ lines }), error => ({ lines, error: error.message }));`);
  t.deepEqual(errors, []);
  return outcome;
}

const manyLines = Array.from({ length: 20_000 }, (_, index) => `é ${index}`);

test('in a page, lines reads a fetch response', async t => {
  t.deepEqual(await linesInPage(t, response => response.end('\uFEFFone\r\ntwö\r😀\n')), {
    lines: ['one', 'twö', '😀'],
  });
});

test('in a page, lines reads gzip, whether or not the browser has unpacked it', async t => {
  for (const headers of [{}, { 'content-encoding': 'gzip' }]) {
    const outcome = await linesInPage(t, response =>
      response.writeHead(200, headers).end(gzipSync(manyLines.join('\n'))),
    );
    t.deepEqual(outcome, { lines: manyLines });
  }
});

test('in a page, a second gzip member, junk after gzip and truncated gzip are each an error', async t => {
  const [first, second] = [gzipSync('one\n'), gzipSync('two\n')];
  for (const parts of [[first, second], [first, bytesOf('junk')], [first.subarray(0, -4)]]) {
    const { inPage } = await open(t);
    // The end of a member may fall inside a chunk, or between two.
    for (const chunks of [[Buffer.concat(parts)], parts]) {
      const reading = inPage(`const chunks = ${JSON.stringify(chunks.map(chunk => [...chunk]))};
        await Rx.toArray(Web.lines(chunks.map(bytes => Uint8Array.from(bytes))));`);
      await t.throwsAsync(reading, { message: /lines: cannot read the input: .*gzip data/ });
    }
  }
});

test('in a page, lines reads legacy encodings, also those that Node misreads', async t => {
  const samples = {
    'euc-kr': [
      [0xc7, 0xd1, 0x0a, 0x8c, 0x63],
      ['한', '똠'],
    ],
    big5: [
      [0xa4, 0xa4, 0x0a, 0x87, 0x40],
      ['中', '䏰'],
    ],
    shift_jis: [
      [0x93, 0xfa, 0x0a, 0x95, 0x5c],
      ['日', '表'],
    ],
    'windows-1252': [
      [0x80, 0x0a, 0xe9],
      ['€', 'é'],
    ],
  };
  for (const [encoding, [bytes, lines]] of Object.entries(samples))
    t.deepEqual(await linesInPage(t, response => response.end(Uint8Array.from(bytes)), { encoding }), { lines });
});

/** Each begins a reply that never ends, and gives the lines that a reader can get from it. */
const unfinishedReplies = {
  'before the headers have come': () => [],
  'in the middle of the body'(response) {
    response.writeHead(200, { 'content-type': 'application/x-ndjson' }).write('first\n');
    return ['first'];
  },
  'in the middle of gzip'(response) {
    response.writeHead(200, { 'content-type': 'application/gzip' }).write(gzipSync('first\n').subarray(0, -8));
    return ['first'];
  },
};

for (const [moment, begin] of Object.entries(unfinishedReplies)) {
  test(`in a page, a stop through From.defer ${moment} closes the request, and raises no error`, async t => {
    const arrival = deferred();
    const { page, inPage, errors } = await open(t, (_, response) => arrival.resolve(response));
    await inPage(`Object.assign(window, { seen: [], controller: new AbortController() });
      const lines = Rx.From.defer(({ signal }) => Web.lines(fetch('/data', { signal })));
      window.reading = Rx.forEach(lines, line => void seen.push(line), { signal: controller.signal });`);
    const response = await arrival.promise;
    const [closed, expected] = [once(response, 'close'), begin(response)];
    await page.waitForFunction(`seen.length === ${expected.length}`);
    t.is(await inPage(`controller.abort('stop'); return reading.catch(reason => reason);`), 'stop');
    await closed;
    // Rejections are reported in order, so any earlier one has come by the time that this one does.
    await Promise.all([
      page.waitForEvent('pageerror', error => error.message === 'marker'),
      inPage(`Promise.reject(new Error('marker'));`),
    ]);
    t.deepEqual([await inPage('return seen;'), errors], [expected, ['marker']]);
  });
}
