import fs from 'node:fs';
import { Readable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import test from 'ava';
import * as Rx from 'pullrx';
import { csvRows, jsonLines, lines } from 'pullrx/node';
import * as Web from 'pullrx/web';
import { ProgressBar } from '../../lib/node/read/progress-bar.js';
import { bytesOf, openBody } from '../support/bodies.js';
import { clocked, delay, finish, settle } from '../support/clock.js';
import { scratchFolder } from '../support/folder.js';
import { logFolder } from '../support/log-folder.js';
import { outcomeOf } from '../support/probe.js';

/** Three lines in 9 bytes. */
const TEXT = '"é"\n2\n3\n';

async function reportsOf(input, options?, read = lines) {
  const reports = [];
  await Rx.toArray(read(input, { ...options, progress: report => reports.push(report) }));
  return reports;
}

/** A line of 1,000 bytes every 100 ms. */
async function* slowLines(quantity) {
  for (let sent = 0; sent < quantity; sent++) yield delay(100, `${'x'.repeat(999)}\n`);
}

test(
  'a function gets a report four times a second, and one at the end',
  clocked(async (t, clock) => {
    const reports = [];
    const progress = report => reports.push({ at: clock.now, ...report });
    await finish(clock, Rx.toArray(lines(slowLines(4), { progress })));
    t.deepEqual(reports, [
      { at: 250, bytes: 2000, total: undefined, count: 2, done: false },
      { at: 400, bytes: 4000, total: undefined, count: 4, done: true },
    ]);
  }),
);

test(
  'bytes are counted for every kind of input, and the total is given where it is known',
  clocked(async t => {
    const path = scratchFolder(t).file('text', TEXT);
    const sized = [path, pathToFileURL(path), bytesOf(TEXT), bytesOf(TEXT).buffer, new Blob([TEXT])];
    for (const input of [...sized, fs.createReadStream(path)])
      t.deepEqual(await reportsOf(input), [{ bytes: 9, total: 9, count: 3, done: true }]);
    const unsized = [
      [TEXT],
      Readable.from([bytesOf(TEXT)]),
      new Blob([TEXT]).stream(),
      new Response(TEXT),
      Promise.resolve(new Response(TEXT)),
      fs.createReadStream(path, { end: 8 }),
      fs.createReadStream('', { fd: fs.openSync(path) }),
    ];
    for (const input of unsized)
      t.deepEqual(await reportsOf(input), [{ bytes: 9, total: undefined, count: 3, done: true }]);
    t.like(await reportsOf(fs.createReadStream(path, { start: 5 })), [{ bytes: 4, total: undefined }]);
    t.deepEqual(await reportsOf(scratchFolder(t).file('empty', '')), [{ bytes: 0, total: 0, count: 0, done: true }]);
  }),
);

test(
  'gzip is counted before it is unpacked',
  clocked(async t => {
    const packed = gzipSync(TEXT.repeat(100));
    const path = scratchFolder(t).file('text.gz', packed);
    const expected = [{ bytes: packed.length, total: packed.length, count: 300, done: true }];
    for (const [input, options] of [[packed], [path], [path, { positions: true }]])
      t.deepEqual(await reportsOf(input, options), expected);
  }),
);

test(
  'the count is of the values emitted, so it leaves out headers, blank lines and bad rows',
  clocked(async t => {
    t.like(await reportsOf(['a,b\n\n1,"x\ny"\nbad\n'], { onInvalid() {} }, csvRows), [{ count: 1 }]);
    t.like(await reportsOf(['1\n\nbad\n2\n'], { onInvalid() {} }, jsonLines), [{ count: 2 }]);
  }),
);

test(
  'what a position skips counts as read, and there is no total across rotated files',
  clocked(async t => {
    const { path, write, rename } = logFolder(t);
    const [{ position }] = await Rx.toArray(csvRows(write('app.log', TEXT), { positions: true }));
    t.deepEqual(await reportsOf(path, { after: position }, csvRows), [{ bytes: 9, total: 9, count: 1, done: true }]);
    rename('app.log.1');
    write('app.log', TEXT);
    t.like(await reportsOf(path, { after: position }, csvRows), [{ total: undefined, count: 3, done: true }]);
  }),
);

test(
  'a followed file has no total',
  clocked(async (t, clock) => {
    for (const positions of [false, true]) {
      const reports = [];
      const options = { follow: true, positions, progress: report => reports.push(report) };
      const reader = Rx.toGenerator(lines(scratchFolder(t).file('log', TEXT), options));
      for (let read = 0; read < 3; read++) await reader.next();
      await clock.tickAsync(250);
      await reader.return();
      t.deepEqual(reports, [{ bytes: 9, total: undefined, count: 3, done: false }]);
    }
  }),
);

test(
  'each run counts from zero',
  clocked(async t => {
    const reports = [];
    const stream = lines(new Blob([TEXT]), { progress: ({ bytes, count }) => reports.push([bytes, count]) });
    await Promise.all([Rx.toArray(stream), Rx.toArray(stream)]);
    t.deepEqual(reports, [
      [9, 3],
      [9, 3],
    ]);
  }),
);

test(
  'a run that fails or is stopped is not reported as done, and its input is closed',
  clocked(async t => {
    const progress = () => t.fail();
    t.like(await outcomeOf(jsonLines(['1\nbad\n'], { progress })), { values: [1], error: { line: 2 } });
    t.like(await outcomeOf(lines([7], { progress })), { error: { name: 'TypeError' } });
    const body = openBody();
    body.send('one line\n');
    t.deepEqual(await Rx.toArray(Rx.take(lines(new Response(body.stream), { progress }), 1)), ['one line']);
    await settle();
    t.true(body.cancelled);
  }),
);

test(
  'the end waits for the last report, and an error of the function ends the stream',
  clocked(async (t, clock) => {
    await finish(clock, Rx.toArray(lines([TEXT], { progress: () => delay(40) })));
    t.is(clock.now, 40);
    const broken = new Error('broken');
    const { values, error } = await finish(
      clock,
      outcomeOf(lines(slowLines(9), { progress: () => Promise.reject(broken) })),
    );
    t.is(values.length, 2);
    t.is(error, broken);
  }),
);

test('progress must be a boolean or a function, and is no option in pullrx/web', t => {
  t.throws(() => lines([], { progress: 'bar' }), { message: /progress must be true, false or a function/ });
  t.throws(() => Web.csvRows([], { progress: true }), { message: /progress/ });
});

const CLEAR_LINE = '\r\x1b[2K';

function fakeTerminal(fields?) {
  const written = [];
  return { written, isTTY: true, write: text => written.push(text.replace(CLEAR_LINE, '<clear>')), ...fields };
}

/** What `body` writes to a standard error that has these `fields`. */
async function writtenBy(body, fields?) {
  const real = Object.getOwnPropertyDescriptor(process, 'stderr');
  const terminal = fakeTerminal(fields);
  Object.defineProperty(process, 'stderr', { value: terminal, configurable: true });
  try {
    await body();
  } finally {
    Object.defineProperty(process, 'stderr', real);
  }
  return terminal.written;
}

test(
  'true draws a bar with the rate and the time left, on one line of a terminal',
  clocked(async (t, clock) => {
    const blob = Object.assign(new Blob([new Uint8Array(7000)]), { stream: () => slowLines(7) });
    const written = await writtenBy(() => finish(clock, Rx.toArray(lines(blob, { progress: true }))));
    t.is(written.length, 4);
    t.is(written[0], '<clear>[#####---------------] 28%  2.0 kB  2 read  8.0 kB/s  0:01 left');
    t.regex(written[2], /^<clear>\[#{20}\] 100% {2}7\.0 kB {2}7 read {2}[\d.]+ kB\/s {2}done in 0:01$/);
    t.is(written[3], '\n');
  }),
);

test(
  'nothing is drawn if standard error is no terminal, or with progress: false',
  clocked(async (t, clock) => {
    const read = progress => async () =>
      t.is((await finish(clock, Rx.toArray(lines(slowLines(4), { progress })))).length, 4);
    t.deepEqual(await writtenBy(read(true), { isTTY: false }), []);
    t.deepEqual(await writtenBy(read(false)), []);
  }),
);

test(
  'a stop ends the line of the bar, if one was drawn',
  clocked(async (t, clock) => {
    const read = quantity => () =>
      finish(clock, Rx.toArray(Rx.take(lines(slowLines(9), { progress: true }), quantity)));
    t.deepEqual(await writtenBy(read(3)), ['<clear>2.0 kB  2 read  8.0 kB/s', '\n']);
    t.deepEqual(await writtenBy(read(1)), []);
  }),
);

test(
  'the rate leaves out what was skipped before the first report, and the bar stops at 100%',
  clocked(async (t, clock) => {
    const terminal = fakeTerminal({ columns: 120 });
    const bar = new ProgressBar(terminal);
    for (const bytes of [4e9, 4e9, 4.02e9, 9e9]) {
      clock.tick(1000);
      bar.draw({ bytes, total: 8e9, count: 1234567, done: false });
    }
    t.deepEqual(terminal.written.slice(1), [
      '<clear>[##########----------] 50%  4.0 GB  1,234,567 read  0 B/s',
      '<clear>[##########----------] 50%  4.0 GB  1,234,567 read  10.0 MB/s  6:38 left',
      '<clear>[####################] 100%  9.0 GB  1,234,567 read  1.7 GB/s  0:00 left',
    ]);
  }),
);

test('the bar is cut to the width of the terminal, so that it never wraps', t => {
  const terminal = fakeTerminal({ columns: 11 });
  new ProgressBar(terminal).draw({ bytes: 1, total: 4, count: 0, done: false });
  t.deepEqual(terminal.written, ['<clear>[#####----']);
});
