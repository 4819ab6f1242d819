// A program written against pullrx 0.2.0. Never edit it: if it fails, the package has broken a released program.
// It uses what that release added. The rest of the release is in 0.1.0.mts.
import assert from 'node:assert/strict';
import { text } from 'node:stream/consumers';
import { setTimeout as wait } from 'node:timers/promises';
import * as Rx from 'pullrx';
import * as From from 'pullrx/from';
import { jsonLines, lines, type LinesOptions, writeJsonLines, writeLines } from 'pullrx/node';
import * as Ops from 'pullrx/ops';
import { fromRedisStream, type RedisClient, type RedisEntry } from 'pullrx/redis';
import { createClient, createClientPool, createCluster, createSentinel } from 'redis';

/** Checks a value's type, which may be a subtype but not `any` or `never`, and compares it with what is expected. */
function check<Expected>(expected: Expected) {
  return <Actual extends Expected>(
    actual: Actual,
    ..._: 0 extends 1 & Actual ? [isAny: never] : [Actual] extends [never] ? [isNever: never] : []
  ) => assert.deepEqual(actual, expected);
}

type Hit = { at: number; page: string };
const hits: Hit[] = [
  { at: 1, page: 'home' },
  { at: 2, page: 'cart' },
  { at: 12, page: 'home' },
];
const { signal } = new AbortController();
const { toArray } = Rx;

// New import paths, guards and detached methods
assert.equal(Ops.take, Rx.Ops.take);
assert.equal(From.count, Rx.From.count);
const replaying: Rx.ManualOptions = { replay: 1, buffer: 10, overflow: 'drop-newest', signal };
const manual = Rx.manual<number>(replaying);
const { set, on, dispose } = manual;
const heard: unknown[] = [];
set(1);
on(message => {
  if (Rx.messageHasValue(message)) heard.push(message.value.toFixed());
  if (Rx.messageIsSignal(message)) heard.push(message.signal, Rx.messageIsDoneSignal(message));
});
await wait(1);
dispose();
await wait(1);
check<unknown[]>(['1', 'done', true])(heard);
check([true, true, false])([Rx.isReactive(manual), Rx.isWritable(manual), Rx.hasLast(manual)]);

// Objects
type State = { pen: { width: number }; hits: Hit[] };
const state: Rx.ObjectStream<State> = From.object<State>({ pen: { width: 1 }, hits }, { signal });
const path = 'pen.width' satisfies Rx.FieldPath<State>;
const width: Rx.FieldAt<State, typeof path> = 2;
const changes: Rx.Change[] = [];
const widths: Rx.FieldChange<number>[] = [];
const names: string[] = [];
const leave: () => void = state.onDiff(list => changes.push(...list), { signal });
state.onField(path, change => widths.push(change));
state.onField('hits.*', ({ fieldName }) => names.push(fieldName), { signal });
state.updateField(path, width);
leave();
state.updateField('hits.0.page', 'help');
check(3)(state.update({ pen: { width: 3 } }).pen.width);
state.set({ ...state.last(), pen: { width: 4 } });
check<unknown[]>([[path, 1, 2, 'change']])(
  changes.map(change => [change.path, change.previous, change.value, change.state]),
);
check([2, 3, 4])(widths.map(({ value }) => value));
check(['hits.0'])(names);
check<Hit | undefined>(undefined)(From.object<Hit>().last());

const proxied: Rx.Proxied<{ pen: { width: number } }> = From.objectProxy({ pen: { width: 1 } });
proxied.proxy.pen.width = 2;
check({ pen: { width: 2 } })(proxied.rx.last());
const { proxy, rx } = From.arrayProxy([1]);
proxy.push(2);
check([1, 2])(rx.last());

// Retries
const backoff = { attempts: 3, delay: (_: unknown, attempt: number) => attempt, maximumDelay: 10, when: () => true };
const reopening: Rx.ReopenOptions = { ...backoff, repeat: false, signal };
async function* resume({ last = 0, attempt, signal }: Rx.Reopening<number>) {
  signal.throwIfAborted();
  yield last + 1;
  if (last === 0) throw new Error(`attempt ${attempt}`);
}
check([1, 2])(await toArray(From.retrying(resume, reopening)));
const retries: Rx.RetryOptions = { ...backoff, timeout: { mins: 1 }, rateLimit: { quantity: 10, elapsed: 1 } };
const skipped: Hit[] = [];
const keyed: Rx.ConcurrentOptions<Hit> = {
  concurrency: 2,
  key: hit => hit.page,
  onError: (_, hit) => skipped.push(hit),
};
const visit = Rx.retrying(async (hit: Hit) => (hit.page === 'cart' ? Promise.reject(new Error()) : hit.at), retries);
check([1, 12])(await toArray(Rx.transformConcurrent(hits, visit, keyed)));
check([hits[1]])(skipped);
await assert.rejects(toArray(Rx.timeout(Rx.manual(), 1)), (error: Rx.TimeoutError) => error.stage!.includes('timeout'));

// Operators, in their three forms
const counting: Rx.WindowOptions<Hit, string, number> = {
  time: hit => new Date(hit.at),
  size: 10,
  lateness: { millis: 1 },
  key: hit => hit.page,
  initial: () => 0,
  reduce: count => count + 1,
  onLate: hit => assert.fail(hit.page),
  maximumWindows: 10,
};
const windows: Rx.TimeWindow<string, number>[] = [
  { start: 0, end: 10, key: 'home', value: 1 },
  { start: 0, end: 10, key: 'cart', value: 1 },
  { start: 10, end: 20, key: 'home', value: 1 },
];
check(windows)(await toArray(Rx.windowBy(hits, counting)));
check(windows)(await toArray(Rx.run(hits, Ops.windowBy(counting))));
check([hits.slice(0, 2), hits.slice(2)])(
  await Rx.wrap(hits)
    .windowBy({ time: hit => hit.at, size: 10 })
    .field('value')
    .toArray(),
);

const ascending: Rx.Comparison<number> = (a, b) => a - b;
check([1, 2, 3])(await toArray(Rx.mergeSorted([[1, 3], [2]], ascending)));
check([1, 2, 3])(
  await toArray(
    Rx.run(
      [1, 3],
      Ops.mergeSorted([[2]], (a, b) => a - b),
    ),
  ),
);
check([1, 2, 3])(
  await Rx.wrap([1, 3])
    .mergeSorted([[2]], ascending)
    .toArray(),
);

const latest = From.number(0);
const processors: Rx.Processors<number, string, unknown, unknown, unknown> = [
  each => each.toFixed(),
  digits => digits.length,
];
const watching: Rx.MonitorOptions = { every: { mins: 1 } };
let stages: Rx.StageReport[] = [];
const keep = (report: Rx.StageReport[]) => (stages = report);
check([1])(
  await toArray(
    Rx.monitor(Rx.tapOps(Rx.tapStream(Rx.tapProcess([1], ...processors), latest), Ops.sum()), keep, watching),
  ),
);
check([2])(
  await toArray(
    Rx.run(
      [2],
      Ops.tapProcess(each => each + 1),
      Ops.tapStream(latest),
      Ops.tapOps(Ops.sum()),
      Ops.monitor(keep),
    ),
  ),
);
check([3])(await Rx.wrap([3]).tapProcess(String).tapOps(Ops.sum()).tapStream(latest).monitor(keep, watching).toArray());
check(3)(latest.last());
const { name, count, state: stageState, busy } = stages.at(-1)!;
check<[string, number, string, boolean]>(['tapStream', 1, 'done', true])([name, count, stageState, busy >= 0]);

const gated: Rx.ValueToPingOptions<Hit> = { gate: hit => hit.page === 'cart' };
check(['pong'])(await toArray(Rx.valueToPing(hits, () => 'pong', gated)));
check(['pong'])(
  await toArray(
    Rx.run(
      hits,
      Ops.valueToPing(() => 'pong', { gate: hit => hit.at === 1 }),
    ),
  ),
);
check([1, 3])(
  await toArray(
    Rx.share(
      Rx.scan([1, 2], (a, b) => a + b),
      { replay: 1 },
    ),
  ),
);
check([1, 3])(
  await toArray(
    Rx.run(
      [1, 2],
      Ops.scan((a, b) => a + b),
    ),
  ),
);
check(3)(await Rx.reduce([1, 2], (a, b) => a + b));
check(4)(
  await Rx.wrap([1, 2])
    .scan((a, b) => a + b)
    .reduce((a, b) => a + b),
);

// An operator of one's own
const limits: Rx.ReadLimits = { quantity: 2, elapsed: { mins: 1 }, quiet: { mins: 1 } };
const pairs = Rx.operator(async function* (input: Rx.Input<number>, { signal, sleep, open }: Rx.Kit) {
  while (!input.ended && !signal.aborted) {
    const pair: number[] = [];
    await input.readEach(value => pair.push(value), limits);
    await sleep(1);
    if (pair.length) yield pair;
  }
  for await (const closing of open([0])) yield [closing];
});
check([[1, 2], [3], [0]])(await toArray(Rx.run([1, 2, 3], pairs)));
check([[0]])(await toArray(pairs([])));

// Files, and a stream where Node takes one of its own
await writeJsonLines([{ id: 2n ** 64n }], 'ids-0.2.0.jsonl.gz');
check([{ id: 2n ** 64n }])(await toArray(jsonLines<{ id: bigint }>('ids-0.2.0.jsonl.gz', { bigInts: true })));
check(['a', 'b'])(await toArray(lines(new Blob(['a\0b']), { separator: '\0' })));
check(['a'])(await toArray(lines(new Uint8Array([97]).buffer)));
await writeLines(['first', 2n], 'log-0.2.0.txt');
const following: LinesOptions = { follow: true, from: 'start' };
check(['first', '2'])(await toArray(lines('log-0.2.0.txt', following), { limit: 2 }));
check('ab')(await text(From.array(['a', 'b'])));

// This needs servers, so it is only compiled.
export async function withRedis() {
  const clients: RedisClient[] = [
    createClient(),
    createClientPool(),
    createCluster({ rootNodes: [] }),
    createSentinel({ name: 'primary', sentinelRootNodes: [] }),
  ];
  for await (const entry of fromRedisStream<Hit>(clients[0], '{hits}', { group: 'all' }))
    check(true)(await entry.extend());
  const standIn: RedisEntry<Hit> = {
    id: '1-0',
    value: hits[0],
    deliveries: 1,
    ack: async () => {},
    extend: async () => true,
  };
  return standIn;
}

console.log('done');
