// A program written against pullrx 0.3.0. Once that is out, never edit it: if it fails, the package has broken a
// released program. It uses what that release added. The rest of the release is in the earlier files.
import assert from 'node:assert/strict';
import * as Rx from 'pullrx';
import { jsonLines, lines, type LinesOptions, writeLines } from 'pullrx/node';
import * as Redis from 'pullrx/redis';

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
