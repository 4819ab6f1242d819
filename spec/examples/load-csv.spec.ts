import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import test from 'ava';
import fc from 'fast-check';
import { settings } from '../properties/settings.js';
import { eventually } from '../redis/connect.js';
import { scratchFolder } from '../support/folder.js';
import { startPostgres } from '../support/postgres-server.js';

const HEADER = 'id,email,total,note';
const BATCH = 1000;

let postgres;
test.before(async () => {
  postgres = await startPostgres();
});
test.after.always(() => postgres?.stop());

const BAD_ROWS = [
  id => `${id},no address,1,"fails the schema\nover two lines"`,
  id => `${id},a@example.com,free,`,
  id => `${id},a@example.com`,
  id => `${id},a@example.com,1,"text after" a quote`,
  id => `${id},a@example.com,1,a zero \0 byte`,
  id => `${id + 2 ** 31},a@example.com,1,too large for the table`,
];

/** A gzipped CSV with `count` good rows, some of several lines, and bad rows among them and at both ends. */
function sample(count) {
  const [records, orders, rejects] = [[HEADER], [], []];
  let line = 2;
  function add(text) {
    records.push(text);
    line += text.split('\n').length;
  }
  function addBad(id) {
    const text = BAD_ROWS[rejects.length % BAD_ROWS.length](id);
    rejects.push({ line, text });
    add(text);
  }
  for (let id = 1; id <= count; id++) {
    if (id % 125 === 1) addBad(id);
    // The second line of such a note would pass for a row, if a run went on from there.
    const note = id % 3 ? `café ${id}` : `"fragile"\r\n${id},b@example.com,1,inner\nend`;
    const order = { id, email: `buyer${id}@example.com`, total: id / 4, note };
    orders.push(order);
    add(`${id},${order.email},${order.total},"${note.replaceAll('"', '""')}"`);
  }
  addBad(count + 1);
  return { gzip: gzipSync(`${records.join('\r\n')}\r\n`), orders, rejects };
}

async function setUp(t, count) {
  t.timeout(600_000);
  const { file } = scratchFolder(t);
  const { url, client } = await postgres.createDatabase(t);
  const { gzip, orders, rejects } = sample(count);
  const csv = file('orders.csv.gz', gzip);
  const countOf = async rows => Number((await client.query(`SELECT count(*) FROM ${rows}`)).rows[0].count);

  function start(input = csv, flags = []) {
    const child = spawn(process.execPath, [...flags, 'examples/load-csv/main.js', input, file('rejects.jsonl'), url]);
    t.teardown(() => child.kill('SIGKILL'));
    let errors = '';
    child.stderr.on('data', text => (errors += text));
    const ended = once(child, 'close').then(([code]) => ({ code, errors }));
    function kill() {
      child.kill('SIGKILL');
      return ended;
    }
    return { ended, kill };
  }

  const readRejects = () =>
    fs
      .readFileSync(file('rejects.jsonl'), 'utf8')
      .split('\n')
      .slice(0, -1)
      .map(line => JSON.parse(line));

  async function expectEachOnce() {
    const { rows } = await client.query('SELECT id, email, total::float8, note FROM orders ORDER BY id');
    t.is(rows.length, orders.length);
    t.is(
      rows.find((row, index) => JSON.stringify(row) !== JSON.stringify(orders[index])),
      undefined,
    );
    t.deepEqual(
      readRejects().map(({ line, text }) => ({ line, text })),
      rejects,
    );
  }
  return { file, csv, client, countOf, start, readRejects, expectEachOnce };
}

/**
 * After `closeAt(rows)`, the COMMIT that would bring the table to that many rows waits in the server until `open()`.
 * So a loader cannot finish before its kill, however slowly the spec runs.
 */
async function addGate({ file, client, start }) {
  await start(file('header.csv', HEADER)).ended; // Makes the tables.
  await client.query(`
    CREATE TABLE gate AS SELECT 0 AS rows;
    CREATE FUNCTION wait_at_gate() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
      IF (SELECT count(*) FROM orders) >= (SELECT rows FROM gate) THEN PERFORM pg_advisory_xact_lock(1); END IF;
      RETURN NULL;
    END $$;
    CREATE CONSTRAINT TRIGGER at_commit AFTER INSERT OR UPDATE ON positions
      INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION wait_at_gate();
  `);
  return {
    closeAt: rows => client.query(`UPDATE gate SET rows = ${rows}; SELECT pg_advisory_lock(1)`),
    open: () => client.query('SELECT pg_advisory_unlock(1)'),
  };
}

const SUCCESS = { code: 0, errors: '' };
const KILLED = { code: null, errors: '' };
const OTHER_SESSIONS = `pg_stat_activity
  WHERE datname = current_database() AND backend_type = 'client backend' AND pid <> pg_backend_pid()`;
const WAITING_SESSIONS = `${OTHER_SESSIONS} AND wait_event_type = 'Lock'`;

test('good rows are stored, bad ones are written out with their line and reason, and a second run adds nothing', async t => {
  const { start, readRejects, expectEachOnce } = await setUp(t, 2500);
  t.deepEqual(await start().ended, SUCCESS);
  await expectEachOnce();
  const reasons = [/email/, /not a number/, /fewer cells/, /closing quote/, /zero byte/, /id: Too big/];
  reasons.forEach((reason, index) => t.regex(readRejects()[index].message, reason));

  t.deepEqual(await start().ended, SUCCESS);
  await expectEachOnce();
});

test('through 15 kills, each row is stored once and each bad row is reported once', async t => {
  const [kills, mostBatches] = [15, 4];
  const job = await setUp(t, (kills * mostBatches + 1) * BATCH);
  const { start, countOf, expectEachOnce } = job;
  const gate = await addGate(job);
  const moment = fc.record({ batches: fc.integer({ min: 2, max: mostBatches }), millis: fc.nat(40) });
  for (const { batches, millis } of fc.sample(moment, { ...settings(kills), numRuns: kills, unbiased: true })) {
    const before = await countOf('orders');
    await gate.closeAt(before + batches * BATCH);
    const loader = start();
    await eventually(async () => (await countOf('orders')) > before);
    await setTimeout(millis); // This only picks the moment of the kill. Any moment must do.
    t.deepEqual(await loader.kill(), KILLED);
    await gate.open();
    await eventually(async () => (await countOf(OTHER_SESSIONS)) === 0);
  }
  t.deepEqual(await start().ended, SUCCESS);
  await expectEachOnce();
});

test("a run that starts while a killed run's COMMIT is in flight does not store that batch again", async t => {
  const job = await setUp(t, 3500);
  const { start, countOf, expectEachOnce } = job;
  const gate = await addGate(job);
  await gate.closeAt(2 * BATCH);
  const killed = start();
  await eventually(async () => (await countOf(WAITING_SESSIONS)) === 1);
  t.deepEqual(await killed.kill(), KILLED);

  const next = start();
  await eventually(async () => (await countOf(WAITING_SESSIONS)) === 2);
  t.is(await countOf('orders'), BATCH);
  await gate.open();
  t.deepEqual(await next.ended, SUCCESS);
  await expectEachOnce();
});

test('a batch whose position cannot be saved is not stored', async t => {
  const { file, client, start, countOf, expectEachOnce } = await setUp(t, 1500);
  await start(file('header.csv', HEADER)).ended;
  await client.query('ALTER TABLE positions ADD CONSTRAINT refusal CHECK (false)');
  t.like(await start().ended, { code: 1 });
  t.is(await countOf('orders'), 0);

  await client.query('ALTER TABLE positions DROP CONSTRAINT refusal');
  t.deepEqual(await start().ended, SUCCESS);
  await expectEachOnce();
});

test('a terminal gets a progress bar', async t => {
  const { csv, start } = await setUp(t, 1500);
  const { errors } = await start(csv, ['--import', 'data:text/javascript,process.stderr.isTTY = true']).ended;
  t.regex(errors, /\[#{20}\] 100% .* 1,500 read .* done in/);
});

test('a missing file, a missing column or another file at a loaded path gets one line and a non-zero exit', async t => {
  const { file, start, expectEachOnce } = await setUp(t, 10);
  await start().ended;
  for (const [input, message] of [
    [file('missing.csv.gz'), /missing\.csv\.gz/],
    [file('other.csv', 'id,email,note\n'), /no column "total"/],
    [file('orders.csv.gz', gzipSync(`${HEADER}\n1,c@example.com,2,new\n`)), /are missing/],
  ]) {
    const { code, errors } = await start(input).ended;
    t.deepEqual([code, errors.trim().split('\n').length], [1, 1]);
    t.regex(errors, message);
  }
  await expectEachOnce();
});
