// A program written against pullrx 0.3.0. Once that is out, never edit it: if it fails, the package has broken a
// released program. It uses what that release added. The rest of the release is in the earlier files.
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import * as Rx from 'pullrx';
import type * as Files from 'pullrx/node';
import { jsonLines, lines, type LinesOptions, writeLines } from 'pullrx/node';
import * as Redis from 'pullrx/redis';
import * as Web from 'pullrx/web';

// Bytes that do not decode
const stray = Uint8Array.from([0x22, 0xff, 0x22, 0x0a, 0x31, 0x0a]);
const lenient: LinesOptions = { undecodable: 'replace' };
const replaced: string[] = await Rx.toArray(lines(stray, lenient));
assert.deepEqual(replaced, ['"\uFFFD"', '1']);

const invalid: number[] = [];
const valid = jsonLines<number>(stray, { undecodable: 'error', onInvalid: ({ line }) => invalid.push(line) });
assert.deepEqual([await Rx.toArray(valid), invalid], [[1], [1]]);

// Web streams as outputs
const written: Uint8Array[] = [];
await writeLines(['one'], new WritableStream<Uint8Array>({ write: bytes => void written.push(bytes) }));
assert.equal(Buffer.concat(written).toString(), 'one\n');

const passage = new TransformStream<Uint8Array, Uint8Array>();
const [passed] = await Promise.all([Rx.toArray(lines(passage.readable)), writeLines(['two'], passage)]);
assert.deepEqual(passed, ['two']);

// An emitter that has only on and off
const listeners = new Map<string, (value: unknown) => void>();
const emitter = {
  on: (name: string, listener: (value: unknown) => void) => listeners.set(name, listener),
  off: (name: string) => listeners.delete(name),
};
const next: Promise<string> = Rx.takeNextValue(Rx.From.event<string>(emitter, 'word'));
listeners.get('word')!('three');
assert.equal(await next, 'three');

// Attempts that a value does not reset, and a wait that holds back every call
let openings = 0;
async function* greetAndFail() {
  yield ++openings;
  throw new Error('hung up');
}
const reopening: Rx.ReopenOptions = { attempts: 2, delay: 1, resetAfter: { mins: 1 } };
await assert.rejects(Rx.toArray(Rx.From.retrying(greetAndFail, reopening)), /hung up/);
assert.equal(openings, 2);

let requests = 0;
const pausing: Rx.RetryOptions = { delay: () => 1, pauseAll: true };
const request = Rx.retrying(async (id: string) => (++requests < 2 ? Promise.reject(new Error('busy')) : id), pausing);
assert.deepEqual([await request('four'), requests], ['four', 2]);

// Positions
const log = join(mkdtempSync(join(tmpdir(), 'pullrx-')), 'app.log');
writeFileSync(log, '1\n2\n');
const positioned: Files.WithPositions<Files.JsonLinesOptions> = { positions: true, after: undefined };
const [one]: Files.Positioned<number>[] = await Rx.toArray(jsonLines<number>(log, positioned));
const later: Files.Positioned<string>[] = await Rx.toArray(lines(log, { positions: true, after: one.position }));
assert.deepEqual([one.value, later.map(({ value }) => value)], [1, ['2']]);

const gaps: string[] = [];
writeFileSync(log, '3\n');
const pastGap: LinesOptions = { after: one.position, onGap: (error: Files.LinesMissing) => gaps.push(error.code) };
assert.deepEqual([await Rx.toArray(lines(log, pastGap)), gaps], [['3'], ['LINES_MISSING']]);
rmSync(dirname(log), { recursive: true });

// Streams by key
const itself = (value: number) => value;
const limits: Rx.PerKeyOptions = { idle: { mins: 1 }, maximumKeys: 10, buffer: 10 };
const sums: Rx.Keyed<boolean, number>[] = await Rx.toArray(Rx.perKey([1, 2, 3], n => n === 2, Rx.Ops.sum(), limits));
assert.deepEqual(sums.map(({ key, value }) => [key, value]), [[false, 1], [true, 2], [false, 4]]);

const repeats: Rx.DistinctOptions<number> = { key: n => n % 2, within: 4, time: itself, maximumKeys: 10 };
assert.deepEqual(await Rx.wrap([1, 3, 5]).distinct(repeats).toArray(), [1, 5]);

const standIn: Rx.WithLatestOptions<string> = { initial: 'none' };
const priced: [number, string][] = await Rx.toArray(Rx.run([1], Rx.Ops.withLatest(Rx.manual<string>(), standIn)));
assert.deepEqual(priced, [[1, 'none']]);

const sliding: Rx.WindowOptions<number> = { time: itself, size: 2, step: 1, idle: { secs: 1 } };
assert.deepEqual((await Rx.toArray(Rx.windowBy([5], sliding))).map(({ start }) => start), [4, 5]);
const sessions: Rx.SessionOptions<number> = { time: itself, gap: 2 };
assert.deepEqual((await Rx.toArray(Rx.windowBy([1, 2, 4], sessions))).map(({ value }) => value), [[1, 2], [4]]);

const side: Rx.JoinSide<number, number> = { key: () => 0, time: itself };
const unmatched = 'left' satisfies Rx.Unmatched;
const joining: Rx.JoinOptions<number, number, number, 'left'> = {
  left: side,
  right: side,
  within: 1,
  lateness: 1,
  unmatched,
  idle: { mins: 1 },
  onLate: (value, name) => assert.fail(`${name} ${value}`),
  maximumHeld: 10,
};
const joined: Rx.Joined<number, number, number, 'left'>[] = await Rx.toArray(Rx.joinBy([1, 9], [2], joining));
assert.deepEqual(joined.map(({ left, right }) => [left, right]), [[1, 2], [9, undefined]]);

// The web
const outgoing: Web.OutgoingEvent = { data: 'a\nb', event: 'text', id: 1, retry: { secs: 1 } };
const beating: Web.ToServerEventsOptions = { heartbeat: { secs: 15 } };
const body: ReadableStream<Uint8Array> = Web.toReadableStream(Web.toServerEvents([outgoing, 'c'], beating));
const limited: Web.ServerEventsOptions = { maximumEventLength: 100, signal: new AbortController().signal };
const heard: Web.ServerEvent[] = await Rx.toArray(Web.serverEvents(body, limited));
assert.deepEqual(heard.map(({ event, data, id }) => [event, data, id]), [['text', 'a\nb', '1'], ['message', 'c', '1']]);

const bodies: Web.BodyInput[] = [new Response('1;2'), Promise.resolve(new Response('1;2')), new Blob(['1;2']), ['1;2']];
const cutting: Web.LinesOptions = { separator: ';', encoding: 'utf-8', undecodable: 'replace', maximumLineLength: 9 };
for (const input of bodies) assert.deepEqual(await Rx.toArray(Web.lines(input, cutting)), ['1', '2']);
const parsing: Web.JsonLinesOptions = { bigInts: true, onInvalid: (error: Web.InvalidLine) => error.line };
assert.deepEqual(await Rx.toArray(Web.jsonLines<number>(new Response('1\nx'), parsing)), [1]);
assert.deepEqual(await Rx.toArray(lines(new Response('a'))), ['a']);
const isGone = ({ status, headers }: Web.FailedResponse & Files.FailedResponse) => status === 410 && !headers.has('a');
await assert.rejects(Rx.toArray(Web.lines(new Response('', { status: 410 }))), isGone);

const openTwo = async ({ signal }: Rx.Opening) => [signal.aborted, true].values();
const lingering: Rx.ShareOptions = { linger: { secs: 1 } };
const deferred: Rx.Stream<boolean> = Rx.share(Rx.From.defer(openTwo, { signal: undefined }), lingering);
assert.deepEqual([await Rx.takeNextValue(deferred), await Rx.takeNextValue(deferred)], [false, true]);
deferred.dispose();

const isWord = (value: string | number): value is string => typeof value === 'string';
const words: Rx.Stream<string> = Rx.switcher([1, 'a'], { words: isWord }).words;
let labels: (string | undefined)[] = [];
await Rx.toArray(Rx.monitor(Rx.filter(words, isWord), stages => (labels = stages.map(({ label }) => label))));
assert.equal(labels.at(-1), 'isWord');

// This needs a server, so it is only compiled.
export async function withRedis(client: Redis.RedisClient) {
  const onOutage = (error: Error) => console.error(error.message);
  const producing: Redis.ToRedisOptions = { onOutage };
  await Redis.toRedisStream([1], client, 'numbers', producing);
  const working: Redis.FromRedisOptions = { group: 'all', keepFor: { mins: 5 }, onOutage };
  const entries: Rx.Stream<Redis.ReleasableRedisEntry<number>> = Redis.fromRedisStream<number>(client, 'numbers', working);
  for await (const entry of entries) {
    const released: Promise<void> = entry.release();
    await released;
  }
}

console.log('done');
