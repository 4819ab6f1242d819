import { execFileSync } from 'node:child_process';
import { DatabaseSync } from '@photostructure/sqlite';
import test from 'ava';
import * as Rx from 'pullrx';
import { auctionEvents } from '../../examples/nexmark/events.js';
import { queries } from '../../examples/nexmark/queries.js';

const SQL = {
  1: 'SELECT auction, bidder, price * 0.908 AS euros FROM bid',
  2: 'SELECT auction, price FROM bid WHERE auction % 123 = 0',
  3: `SELECT person.id AS person, state, auction.id AS auction FROM auction JOIN person ON person.id = seller
      WHERE category = 10 AND state IN ('CA', 'ID', 'OR')`,
  5: `WITH back(millis) AS (VALUES (0), (2000), (4000), (6000), (8000)),
        counts AS (SELECT time - time % 2000 - millis AS start, auction, count(*) AS bids FROM bid, back GROUP BY 1, 2),
        ranked AS (SELECT *, rank() OVER (PARTITION BY start ORDER BY bids DESC) AS place FROM counts)
      SELECT start, auction, bids FROM ranked WHERE place = 1`,
  7: `WITH ranked AS (
        SELECT *, time - time % 10000 AS start, rank() OVER (PARTITION BY time / 10000 ORDER BY price DESC) AS place FROM bid)
      SELECT start, auction, bidder, price FROM ranked WHERE place = 1`,
  8: `SELECT person.id AS person, auction.id AS auction FROM auction JOIN person ON person.id = seller
      WHERE abs(auction.time - person.time) <= 10000`,
  11: `WITH marked AS (
         SELECT bidder, time, coalesce(time - lag(time) OVER (PARTITION BY bidder ORDER BY time) >= 10000, 1) AS opens FROM bid),
       numbered AS (SELECT *, sum(opens) OVER (PARTITION BY bidder ORDER BY time) AS session FROM marked)
       SELECT bidder, min(time) AS start, max(time) + 10000 AS "end", count(*) AS bids FROM numbered GROUP BY bidder, session`,
};

const TABLES = {
  person: ['time', 'id', 'state'],
  auction: ['time', 'id', 'seller', 'category'],
  bid: ['time', 'auction', 'bidder', 'price'],
};

async function databaseOf(events) {
  const database = new DatabaseSync(':memory:');
  const inserts = {};
  for (const [table, columns] of Object.entries(TABLES)) {
    database.exec(
      `CREATE TABLE ${table} (${columns.map(column => `${column} ${column === 'state' ? 'TEXT' : 'INTEGER'}`)})`,
    );
    inserts[table] = database.prepare(`INSERT INTO ${table} VALUES (${columns.map(() => '?')})`);
  }
  for await (const event of events) inserts[event.kind].run(...TABLES[event.kind].map(column => event[column]));
  return database;
}

const sorted = rows => rows.map(row => JSON.stringify(row)).sort();

// At the low rate, many sessions end and many sellers are no longer new. At the high rate, many events are out of order.
for (const options of [
  { seed: 1, perSecond: 100 },
  { seed: 2, perSecond: 2000 },
]) {
  test(`at ${options.perSecond} events a second, each query gives the rows that SQL gives`, async t => {
    const events = () => auctionEvents(60_000, options);
    const database = await databaseOf(events());
    t.deepEqual(Object.keys(queries), Object.keys(SQL));
    for (const [number, query] of Object.entries(queries)) {
      const expected = sorted(database.prepare(SQL[number]).all());
      const actual = sorted(await Rx.toArray(query(events())));
      t.true(expected.length >= 3, `query ${number} has rows`);
      t.is(actual.length, expected.length, `query ${number}`);
      t.is(
        actual.find((row, index) => row !== expected[index]),
        undefined,
        `query ${number}`,
      );
    }
    database.close();
  });
}

test('the program prints the rows of a query', async t => {
  const printed = execFileSync(process.execPath, ['examples/nexmark/main.js', '7', '1000']).toString();
  t.deepEqual(
    printed.trim().split('\n'),
    (await Rx.toArray(queries[7](auctionEvents(1000)))).map(row => JSON.stringify(row)),
  );
});
