// Runs the long-running jobs of docs/recipes.md as they stand there, on the built package.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import test from 'ava';
import * as Rx from 'pullrx';
import { jsonLines } from 'pullrx/node';
import { eventually } from '../redis/connect.js';
import { clocked, settle } from '../support/clock.js';
import { serve } from '../support/serve.js';
import { recipesIn } from './install.js';

const range = (length, first = 0) => Array.from({ length }, (_, index) => first + index);
const toText = values => values.map(value => `${JSON.stringify(value)}\n`).join('');
const read = path => (fs.existsSync(path) ? fs.readFileSync(path, 'utf8') : '');
const install = recipesIn('docs/recipes.md');

test('latency by path and minute', async t => {
  const { file, controller, perMinute } = await install(t, 'perMinute');
  const hits = list => toText(list.map(([secs, path, millis]) => ({ time: new Date(secs * 1000), path, millis })));
  const rows = [];
  const log = file(
    'log',
    hits([
      [1, '/a', 10],
      [62, '/a', 1],
      [58, '/a', 30],
      [59, '/b', 5],
    ]),
  );
  const running = Rx.forEach(perMinute(log, controller.signal), row => rows.push(Object.values(row)));
  fs.appendFileSync(log, hits([[71, '/a', 3]]));
  await eventually(() => rows.length === 2);
  controller.abort();
  await running;
  t.deepEqual(rows, [
    [0, '/a', 2, 20],
    [0, '/b', 1, 5],
    [60_000, '/a', 2, 2],
  ]);
});

test('latency is measured past lines that are no hits', async t => {
  const { file, perMinute } = await install(t, 'perMinute');
  const hit = (secs, millis) => toText([{ time: new Date(secs * 1000), path: '/', millis }]);
  const others = '{"message":"listening"}\nError: lost\n    at main.js:1\nnull\n';
  const log = file('log', hit(1, 4) + others + hit(2, 8) + hit(90, 1));
  t.deepEqual(await Rx.takeNextValue(perMinute(log)), { start: 0, path: '/', count: 2, mean: 6 });
});

test('a backfill keeps to the limit, waits as told, outlasts a hang, and resumes after a kill', async t => {
  const { file, url, backfill } = await install(t, 'backfill');
  const requests = [];
  const service = await serve(t, (request, response) => {
    const id = Number(request.url.slice(1));
    const isFirst = requests.every(earlier => earlier.id !== id);
    requests.push({ id, time: performance.now() });
    if (id === 20 && isFirst) response.writeHead(429, { 'retry-after': 1 }).end();
    else if (id !== 21 || !isFirst) response.writeHead(id === 22 ? 404 : 200).end(`order ${id}`);
  });
  const args = [
    file('jobs', toText(range(50).map(id => ({ id, customer: id % 5 })))),
    service,
    file('output'),
    file('rejects'),
  ];
  const child = spawn(process.execPath, [
    '--input-type=module',
    '-e',
    `(await import('${url}')).backfill(...${JSON.stringify(args)})`,
  ]);
  await eventually(() => read(file('output')).includes('order 3'));
  child.kill('SIGKILL');
  await once(child, 'exit');
  fs.appendFileSync(file('output'), '{"id":49,"bo');
  await backfill(...args);

  const ids = await Rx.toArray(Rx.field(jsonLines(file('output'), { onInvalid() {} }), 'id'));
  t.deepEqual(
    [...ids, 22].sort((a, b) => a - b),
    range(50),
  );
  t.is(read(file('rejects')), '{"id":22}\n');
  for (const customer of range(5)) {
    const own = requests.map(({ id }) => id).filter(id => id % 5 === customer);
    t.deepEqual(
      own,
      own.toSorted((a, b) => a - b),
    );
  }
  const [refused, retried] = requests.filter(({ id }) => id === 20);
  t.true(retried.time - refused.time >= 1000);
  t.true(ids.indexOf(23) < ids.indexOf(21), 'the others go on beside a call that hangs');
  // A busy machine can hold requests up and so bunch them, which the margin allows for.
  t.true(requests.slice(30).every(({ time }, index) => time - requests[index].time > 1000));
});

test('a backfill waits until the date in a Retry-After', async t => {
  const { file, backfill } = await install(t, 'backfill');
  const original = globalThis.fetch;
  t.teardown(() => (globalThis.fetch = original));
  await clocked(async (t, clock) => {
    const headers = { 'retry-after': new Date(Date.now() + 3_600_000).toUTCString() };
    const times = [];
    globalThis.fetch = async () => new Response('', times.push(clock.now) === 1 ? { status: 503, headers } : {});
    const running = backfill(file('jobs', toText([{ id: 1, customer: 'a' }])), 'mock:', file('out'), file('rejects'));
    // The files are read in real time, and the clock moves only once a request has been refused.
    while (times.length < 2) await (times.length ? clock.nextAsync() : settle());
    await running;
    t.true(times[1] - times[0] > 3_500_000);
  })(t);
});

test('following a log loses and doubles no line through rotations and truncations', async t => {
  const { file, controller, ship } = await install(t, 'ship');
  const shipping = ship(file('log'), file('archive'), controller.signal);
  let expected = '';
  for (const round of range(6)) {
    const text = toText(range(5000, round * 5000));
    fs.appendFileSync(file('log'), text.slice(0, -3));
    await eventually(() => read(file('archive')).length > expected.length);
    if (round % 2) fs.renameSync(file('log'), file(`log.${round}`));
    fs.appendFileSync(file(round % 2 ? `log.${round}` : 'log'), text.slice(-3));
    expected += text;
    await eventually(() => read(file('archive')).length === expected.length);
    if (round % 2 === 0) fs.truncateSync(file('log'));
  }
  controller.abort();
  await shipping;
  t.true(read(file('archive')) === expected);
});

test('following a log goes on past a byte that is not UTF-8', async t => {
  const { file, controller, ship } = await install(t, 'ship');
  const shipping = ship(file('log', Buffer.from('GET /\xe9\nGET /\n', 'latin1')), file('archive'), controller.signal);
  await Promise.race([shipping, eventually(() => read(file('archive')).endsWith('GET /\n'))]);
  controller.abort();
  await shipping;
  t.is(read(file('archive')), 'GET /\uFFFD\nGET /\n');
});

test('three sorted files become one', async t => {
  const { file, mergeFiles } = await install(t, 'mergeFiles');
  const rows = range(9000).map(time => ({ time }));
  await mergeFiles(
    range(3).map(part => file(`${part}`, toText(rows.filter(({ time }) => ((time * time) % 7) % 3 === part)))),
    file('all'),
  );
  t.true(read(file('all')) === toText(rows));
});

test('the monitor shows the slow stage and the stuck one', async t => {
  const { file, importOrders } = await install(t, 'importOrders');
  let stages = [];
  const path = file('orders', toText(range(9, 1).map(total => ({ total }))));
  const save = ({ total }) => total === 5 && new Promise(() => {});
  const leave = importOrders(
    path,
    order => setTimeout(30, order),
    save,
    report => (stages = report),
  ).onValue(() => {});
  await eventually(() => stages[2]?.count === 5);
  leave();
  t.deepEqual(
    stages.map(({ name, count, state }) => `${name} ${count} ${state}`),
    ['jsonLines 5 blocked', 'filter 5 blocked', 'transform 5 blocked', 'tap 4 working', 'tally 4 waiting'],
  );
  t.true(stages[2].busy > 140);
});
