import test from 'ava';
import fc from 'fast-check';
import * as Rx from 'pullrx';
import { serverEvents, toReadableStream, toServerEvents } from 'pullrx/web';
import { expectRefusal } from '../laws/stops.js';
import { settings } from '../properties/settings.js';
import { bytesOf, inPieces } from '../support/bodies.js';
import { clocked, settle } from '../support/clock.js';
import { leftOpen, outcomeOf, silent } from '../support/probe.js';

const message = (data, id = undefined, event = 'message') => ({ event, data, id });

const streams = {
  'data lines are joined, and only one space is dropped': ['data:a\ndata:  b\ndata\n\n', [message('a\n b\n')]],
  'an id lasts until the next, even one with no data': [
    'id: 1\ndata: a\n\ndata: b\n\nid: 2\n\ndata: c\n\nid: \0\ndata: d\n\nid\ndata: e\n\n',
    [message('a', '1'), message('b', '1'), message('c', '2'), message('d', '2'), message('e')],
  ],
  'a type lasts for one event': [
    'event: x\ndata: a\n\nevent: y\n\ndata: b\n\n',
    [message('a', undefined, 'x'), message('b')],
  ],
  'comments and unknown fields are ignored': [': hi\n\nData: a\nretry: x\ndata: b\n\n', [message('b')]],
  'CR and CRLF end lines too': ['data: a\r\ndata: b\r\n\r\ndata: c\r\r', [message('a\nb'), message('c')]],
  'only the first byte-order mark is dropped': ['\uFEFFdata: \uFEFFé😀\n\n\uFEFFdata: b\n\n', [message('\uFEFFé😀')]],
  'text that only looks like a byte-order mark is kept': ['ï»¿data: a\n\ndata: b\n\n', [message('b')]],
  'an unfinished event is dropped': ['data: a\n\ndata: b\n', [message('a')]],
};

for (const [title, [text, expected]] of Object.entries(streams)) {
  test(`${title}, however the chunks fall`, async t => {
    for (const whole of [text, bytesOf(text)])
      for (let size = 1; size <= whole.length; size++)
        t.deepEqual(await Rx.toArray(serverEvents(inPieces(whole, size))), expected);
  });
}

test('bytes that are not UTF-8 become U+FFFD, as in a browser', async t => {
  const bytes = Uint8Array.from([...bytesOf('data: a'), 0xe2, 0x82, 10, 10]);
  for (const size of [1, 8, 9, 20])
    t.deepEqual(await Rx.toArray(serverEvents(inPieces(bytes, size))), [message('a\uFFFD')]);
});

test('an event that ends in CR does not wait for the next chunk', async t => {
  t.deepEqual(await Rx.takeNextValue(serverEvents(silent('data: a\r\r'))), message('a'));
});

test('maximumEventLength is exact however the chunks fall, and earlier events come first', async t => {
  const text = 'data: 123\ndata: 56\nevent: 789\n\nid: 1\ndata: 234567890\n\ndata: never\n\n';
  for (let size = 1; size <= text.length; size++) {
    const { values, error } = await outcomeOf(serverEvents(inPieces(text, size), { maximumEventLength: 9 }));
    t.deepEqual(values, [message('123\n56', undefined, '789')]);
    t.is(error.message, 'serverEvents: event 2 is longer than the maximumEventLength option allows (9)');
  }
});

test('an event that never ends is stopped at the limit, and a long comment is not', async t => {
  for (const chunks of [['data: ', ...Array(20).fill('xx')], Array(20).fill('data: x\n')]) {
    const source = silent(...chunks);
    await t.throwsAsync(Rx.toArray(serverEvents(source, { maximumEventLength: 9 })), { instanceOf: RangeError });
    t.deepEqual(leftOpen(source), []);
  }
  const commented = [':', ...Array(20).fill('xx'), '\ndata: a\n\n'];
  t.deepEqual(await Rx.toArray(serverEvents(commented, { maximumEventLength: 9 })), [message('a')]);
});

test('JSON or HTML in place of events is an error, but events under the wrong type are read', async t => {
  const reply = (text, type) => Promise.resolve(new Response(text, { headers: { 'content-type': type } }));
  for (const type of ['application/json', 'text/html']) {
    await t.throwsAsync(Rx.toArray(serverEvents(reply('{}', type))), { message: new RegExp(`no events.*${type}`) });
    t.deepEqual(await Rx.toArray(serverEvents(reply('data: a\n\n', type))), [message('a')]);
  }
  t.deepEqual(await Rx.toArray(serverEvents(reply(':\n\n', 'text/event-stream'))), []);
});

test('no data can forge a field or an event', async t => {
  const unit = fc.constantFrom('\n', '\r', '\r\n', ' ', ':', 'data', 'id: 1', 'event: x', '\uFEFF', '\0', '😀');
  const name = fc.option(fc.constantFrom('a', ' b', ':c: '), { nil: undefined });
  const events = fc.array(fc.record({ data: fc.string({ unit }), event: name, id: name }));
  const property = fc.asyncProperty(events, async sent => {
    let latest;
    const expected = sent.map(({ data, event, id }) =>
      message(data.replace(/\r\n?/g, '\n'), (latest = id ?? latest), event),
    );
    t.deepEqual(await Rx.toArray(serverEvents(toReadableStream(toServerEvents(sent)))), expected);
  });
  await fc.assert(property, settings(200));
});

test('toServerEvents writes each field', async t => {
  const events = [
    '',
    { data: 'a', event: 'x', id: 0, retry: { secs: 1.0005 } },
    { data: 'b', id: '' },
    { data: 'c', id: 1n },
  ];
  t.deepEqual(await Rx.toArray(toServerEvents(events)), [
    'data: \n\n',
    'event: x\nid: 0\nretry: 1001\ndata: a\n\n',
    'id: \ndata: b\n\n',
    'id: 1\ndata: c\n\n',
  ]);
});

test('a value that cannot be sent as it is fails the stream, after the earlier ones', async t => {
  const bad = [
    [{ data: 'a', event: 'x\ndata: y' }, /event must be free of line breaks/],
    [{ data: 'a', id: '1\r' }, /id must be free of line breaks/],
    [{ data: 'a', id: '\0' }, /id must be free of U\+0000/],
    [{ data: 'a', id: ['\n'] }, /id must be a string/],
    [{ data: 'a', id: NaN }, /id must be a finite number/],
    [{ data: 'a', retry: '1\ndata: y' }, /retry must be milliseconds/],
    [{ data: 'a', retry: Infinity }, /retry must be under/],
    [{ data: { a: 1 } }, /JSON\.stringify/],
    [null, /each value must be/],
  ];
  for (const options of [{}, { heartbeat: 60_000 }]) {
    for (const [value, pattern] of bad) {
      const source = silent('good', value);
      const { values, error } = await outcomeOf(toServerEvents(source, options));
      t.deepEqual([values, leftOpen(source)], [['data: good\n\n'], []]);
      t.regex(error.message, pattern);
    }
  }
  for (const parameters of [['text'], [1], [[], { heartbeat: 0 }]])
    expectRefusal(t, 'toServerEvents', () => toServerEvents(...parameters));
});

test(
  'a heartbeat comes after each silence of that length, and stops with the run',
  clocked(async (t, clock) => {
    const [source, seen] = [Rx.manual(), []];
    const unsubscribe = toServerEvents(source, { heartbeat: 10 }).onValue(text => seen.push([clock.now, text]));
    await clock.tickAsync(25);
    source.set('a');
    await clock.tickAsync(12);
    unsubscribe();
    await settle();
    t.deepEqual(seen, [
      [10, ':\n\n'],
      [20, ':\n\n'],
      [25, 'data: a\n\n'],
      [35, ':\n\n'],
    ]);
  }),
);
