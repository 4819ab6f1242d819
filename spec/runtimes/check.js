// Runs in a project that has the packed package, on whichever runtime starts it.
import assert from 'node:assert/strict';
import process from 'node:process';
import * as Rx from 'pullrx';
import { interpolator } from 'pullrx/colour';
import { sleep } from 'pullrx/flow';
import * as From from 'pullrx/from';
import { toIx } from 'pullrx/ix';
import * as Node from 'pullrx/node';
import { clamp } from 'pullrx/numbers';
import * as Ops from 'pullrx/ops';
import { fromRedisStream } from 'pullrx/redis';
import * as Web from 'pullrx/web';
import { nodeStreamChecks } from './node-streams.js';
import { report } from './report.js';
import { webChecks } from './web.js';

const checks = {
  async 'every entry works'() {
    const ticks = Rx.run(
      From.count({ amount: 3, interval: 2 }),
      Ops.transformConcurrent(n => sleep(1).then(() => n), { concurrency: 2 }),
    );
    assert.deepEqual(await Rx.toArray(toIx(ticks)), [0, 1, 2]);
    assert.deepEqual([clamp(2), typeof interpolator(['red', 'blue'])(0.5)], [1, 'string']);
    assert.throws(() => fromRedisStream({}, 'key', { group: 'group' }), /client must be/);
  },
  async 'files are written, packed, appended to and followed'() {
    await Node.writeJsonLines([{ id: 2n ** 64n }], 'out.gz');
    await Node.writeJsonLines([2], 'out.gz', { append: true });
    assert.deepEqual(await Rx.toArray(Node.jsonLines('out.gz', { bigInts: true })), [{ id: 2n ** 64n }, 2]);
    await Node.writeLines(['old'], 'log');
    const followed = Rx.takeNextValue(Node.lines('log', { follow: true, from: 'end' }));
    await Node.writeLines(['new'], 'log', { append: true });
    assert.equal(await followed, 'new');
  },
  async 'require and import give the same copy'() {
    const { default: required } = await import('./required.cjs');
    assert.equal(required['pullrx'].toArray, Rx.toArray);
    assert.equal(required['pullrx/web'].lines, Web.lines);
    assert.equal(required['pullrx/node'].lines, Node.lines);
  },
  ...nodeStreamChecks(Rx, Node),
  ...webChecks,
};

process.exitCode = (await report(checks)) ? 0 : 1;
