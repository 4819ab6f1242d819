import { execFile, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { promisify } from 'node:util';
import test from 'ava';
import * as Rx from 'pullrx';
import { jsonLines } from 'pullrx/node';
import { scratchFolder } from '../support/folder.js';

const withLogrotate = spawnSync('logrotate', ['--version']).status === 0 ? test : test.skip;

/** A log with a writer that holds it open, the real logrotate set up for it, and a follower. */
function rotatedLog(t, directives, flags) {
  const { file } = scratchFolder(t);
  const path = file('app.log');
  fs.writeFileSync(file('config'), `${path} {\n${directives.join('\n')}\n}\n`, { mode: 0o600 });
  let descriptor = fs.openSync(path, flags);
  t.teardown(() => fs.closeSync(descriptor));
  let count = 0;
  return {
    /** Writes so many records, and gives their numbers. */
    write(quantity) {
      const numbers = Array.from({ length: quantity }, () => count++);
      fs.writeSync(descriptor, numbers.map(number => `{"number":${number},"text":"${'é'.repeat(40)}"}\n`).join(''));
      return numbers;
    },
    reopen() {
      fs.closeSync(descriptor);
      descriptor = fs.openSync(path, flags);
    },
    rotate: () => promisify(execFile)('logrotate', ['--force', '--state', file('state'), file('config')]),
    /** Gives a function that resolves to the numbers of the next so many records. */
    follow(options?) {
      const reader = Rx.toGenerator(Rx.field(jsonLines(path, { follow: true, ...options }), 'number'));
      t.teardown(() => reader.return());
      return limit => Rx.toArray(Rx.borrow(reader), { limit, maximumWait: 60_000 });
    },
  };
}

for (const directives of [['create'], ['nocreate'], ['create', 'compress'], ['create', 'compress', 'delaycompress']]) {
  withLogrotate(`a reader that is behind misses nothing over rotations with ${directives.join(', ')}`, async t => {
    const log = rotatedLog(t, ['rotate 1', ...directives], 'a');
    const next = log.follow();
    t.deepEqual(log.write(1), await next(1));
    const expected = [];
    for (let rotation = 0; rotation < 3; rotation++) {
      expected.push(...log.write(2000));
      await log.rotate();
      log.reopen();
      // A trip to the thread pool and back, in which the follower hears of the new file.
      await fs.promises.stat('.');
      await new Promise(resolve => setImmediate(resolve));
    }
    expected.push(...log.write(1));
    t.deepEqual(await next(expected.length), expected);
  });
}

withLogrotate('a writer that is never told to reopen is followed through rotations', async t => {
  const log = rotatedLog(t, ['rotate 5', 'create'], 'a');
  const next = log.follow();
  for (let rotation = 0; rotation < 4; rotation++) {
    t.deepEqual(log.write(3), await next(3));
    await log.rotate();
  }
});

for (const [writer, flags] of Object.entries({ 'that appends': 'a', 'that keeps its offset': 'w' })) {
  withLogrotate(`copytruncate loses nothing for a reader that keeps up with a writer ${writer}`, async t => {
    const log = rotatedLog(t, ['rotate 1', 'copytruncate'], flags);
    const next = log.follow();
    for (const quantity of [2000, 5, 3000]) {
      t.deepEqual(log.write(quantity), await next(quantity));
      await log.rotate();
    }
  });

  withLogrotate(`copytruncate gives only whole records to a reader that is behind a writer ${writer}`, async t => {
    const log = rotatedLog(t, ['rotate 1', 'copytruncate'], flags);
    const before = log.write(5000);
    const next = log.follow();
    const seen = await next(1);
    await log.rotate();
    const [after] = log.write(1);
    while (seen.at(-1) !== after) seen.push(...(await next(1)));
    t.deepEqual(seen, [...before.slice(0, seen.length - 1), after]);
  });

  withLogrotate(`a follower can begin after copytruncate, with a writer ${writer}`, async t => {
    const log = rotatedLog(t, ['rotate 1', 'copytruncate'], flags);
    log.write(2000);
    await log.rotate();
    const first = log.write(2);
    t.deepEqual(await log.follow()(2), first);
    const reading = log.follow({ from: 'end' })(2);
    t.deepEqual(log.write(2), await reading);
  });
}
