// commonjs.spec.ts copies this into a project that has the packed package, and runs Jest on it.
/* global expect, jest, test */
/* eslint-disable @typescript-eslint/no-require-imports */
const { mkdtempSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { Readable } = require('node:stream');
const Rx = require('pullrx');
const Node = require('pullrx/node');
const Web = require('pullrx/web');

test('the entries load, and share one core', async () => {
  for (const entry of require('./entries.json')) expect(Object.keys(require(entry))).not.toEqual([]);
  expect(require('pullrx/ops').take).toBe(Rx.Ops.take);
  expect(Web.lines([]).constructor).toBe(Rx.Stream);
  expect(await Rx.toArray(require('pullrx/ix').toIx([1]))).toEqual([1]);
  expect(require('pullrx/colour').interpolator(['red', 'blue'])(0)).toMatch(/^oklch/);
  expect(require('pullrx/numbers').interpolate(0.5, 0, 8, { easing: 'quadIn' })).toBe(2);
});

test('files and Node streams work', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'pullrx-jest-'));
  const path = join(folder, 'log.gz');
  try {
    await Node.writeJsonLines([2n ** 64n, 'é'], path);
    expect((await Rx.toArray(Node.jsonLines(path, { bigInts: true }))).map(String)).toEqual([`${2n ** 64n}`, 'é']);
  } finally {
    rmSync(folder, { recursive: true });
  }
  const korean = Readable.from([Buffer.from([0x8c, 0x63])]);
  expect(await Rx.toArray(Node.lines(korean, { encoding: 'euc-kr' }))).toEqual(['똠']);
});

test('server-sent events go there and back', async () => {
  const body = Web.toReadableStream(Web.toServerEvents(['é']));
  expect(await Rx.toArray(Web.serverEvents(body))).toEqual([{ event: 'message', data: 'é', id: undefined }]);
});

test('a long run, and then fake timers', async () => {
  expect(await Rx.reduce(Rx.From.count({ amount: 300_000 }), Math.max, 0)).toBe(299_999);
  jest.useFakeTimers();
  const [source, seen] = [Rx.manual(), []];
  Rx.debounce(source, { elapsed: 100 }).onValue(value => seen.push(value));
  source.set(1);
  await jest.advanceTimersByTimeAsync(99);
  expect(seen).toEqual([]);
  await jest.advanceTimersByTimeAsync(1);
  expect(seen).toEqual([1]);
});
