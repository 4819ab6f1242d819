// Going on from a position whose file has been rotated.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { gzipSync } from 'node:zlib';
import test from 'ava';
import * as Rx from 'pullrx';
import { lines } from 'pullrx/node';
import { eventually } from '../redis/connect.js';
import { openIn, scratchFolder } from '../support/folder.js';
import { logFolder } from '../support/log-folder.js';
import { followRows, linesAfter, numbered, rowsOf, textOf } from '../support/positions.js';
import { outcomeOf } from '../support/probe.js';

for (const names of [
  ['app.log.11', 'app.log.10', ...numbered('app.log.', 10).slice(1).reverse()],
  ['app.log.2.gz', 'app.log.1.gz', 'app.log.0'],
  ['app.3.log.gz', 'app.2.log', 'app.1.log'],
  ['app.log-20261230.gz', 'app.log-20261231', 'app.log-20270101'],
  ['app.log.2026-12-31_23', 'app.log.2027-01-01_00.9', 'app.log.2027-01-01_00.10'],
  ['app-2026-12-31T23-59-59.000.log.gz', 'app-2027-01-01T00-00-00.000.log'],
  ['app.log.2026-12-31.3', 'app.log.2026-12-31.2', 'app.log.2026-12-31.1', 'app.log.2026-12-31'],
  ['app.log.2026.12.09', 'app.log.2026.12.10'],
  ['app.log.3.old', 'app.log.2.old', 'app.log.1.old'],
  ['app.log-31-12-2026', 'app.log-01-01-2027'],
  ['app.log.2.gz', 'app.log.1', 'app.log-20270101'],
]) {
  test(`the rotations ${names.slice(0, 3).join(', ')} are read in order`, async t => {
    const { path, write, start } = logFolder(t);
    const after = await start('a\nb\n', 'a');
    for (const name of names) write(name, name === names[0] ? 'a\nb\n' : `${name}\n`);
    for (const stranger of [
      'app.log.pos',
      'app-2.log',
      'app-123456.log',
      'app-errors.log',
      'app2.log.1',
      'other.log.1',
    ])
      write(stranger, 'no\n');
    write('app.log', 'live\n');
    const expected = ['b', ...names.slice(1), 'live'];
    t.deepEqual(await linesAfter(path, after), expected);
    const rows = await rowsOf(path, { after });
    for (const [index, { position }] of rows.entries())
      t.deepEqual(await linesAfter(path, position), expected.slice(index + 1));
  });
}

test('a name decides the order even if an older rotation was compressed later', async t => {
  const { path, write, start } = logFolder(t);
  const after = await start('a\nb\n', 'a');
  write('app.log.1', 'c\n');
  write('app.log.2.gz', 'a\nb\n');
  write('app.log.3.gz', 'old\n');
  write('app.log', 'd\n');
  t.deepEqual(await linesAfter(path, after), ['b', 'c', 'd']);
});

test('a file that was set aside under another name is found', async t => {
  const { path, write, start, rename } = logFolder(t);
  write('app.log.2', 'old\n');
  const after = await start('a\nb\n', 'a');
  rename('app.log.old');
  t.deepEqual(await linesAfter(path, after), ['b']);
  write('app.log.1', 'c\n');
  write('app.log', 'd\n');
  t.deepEqual(await linesAfter(path, after), ['b', 'c', 'd']);
});

const rotations = {
  renamed: log => log.rename('app.log.1'),
  'renamed and compressed': log => {
    log.rename('app.log.1');
    log.compress('app.log.1');
  },
  copied: log => log.write('app.log.1', fs.readFileSync(log.path)),
  'copied and compressed': log => log.write('app.log.1.gz', fs.readFileSync(log.path)),
};

for (const [how, rotate] of Object.entries(rotations)) {
  test(`a file that was ${how} is told from others with the same long header`, async t => {
    const log = logFolder(t);
    const header = numbered('column ', 300);
    log.write('app.log.2', textOf([...header, 'x1', 'x2']));
    const rows = await rowsOf(log.write('app.log', textOf([...header, 'a1', 'a2'])));
    t.deepEqual(await linesAfter(log.path, rows[299].position), ['a1', 'a2']);
    rotate(log);
    log.write('app.log', textOf([...header, 'b1', 'b2']));
    t.deepEqual(await linesAfter(log.path, rows[299].position), ['a1', 'a2', ...header, 'b1', 'b2']);
    t.deepEqual(await linesAfter(log.path, rows[300].position), ['a2', ...header, 'b1', 'b2']);
  });

  test(`a follower goes on through a file that was ${how}, and then follows the live one`, async t => {
    const log = logFolder(t);
    const after = await log.start('a\nb\n', 'a');
    rotate(log);
    log.write('app.log', 'c\n');
    const { values } = followRows(t, log.path, { after });
    t.deepEqual(await values(2), ['b', 'c']);
    fs.appendFileSync(log.path, 'd\n');
    t.deepEqual(await values(1), ['d']);
  });
}

test('renamed files with the very same lines are all read', async t => {
  const { path, write, start, rename } = logFolder(t);
  const after = await start('tick\ntick\n', 'tick');
  rename('app.log.1');
  write('app.log', 'tick\ntick\ntick\n');
  t.is((await linesAfter(path, after)).length, 4);
});

test('a copy is passed over until the live file has been truncated', async t => {
  for (const [name, copied] of [
    ['app.log.1', ''],
    ['app.log.1', 'a\nb'],
    ['app.log.1', 'a\nb\nc\n'],
    ['app.log.1.gz', 'a\nb\n'],
    ['app.log.bak', 'a\nb\n'],
  ]) {
    const { path, write, start } = logFolder(t);
    const earlier = await start('x\ny\n', 'x');
    write('app.log.2', 'x\ny\n');
    const after = await start('a\nb\nc\n', 'a');
    write(name, copied);
    t.deepEqual(await linesAfter(path, after), ['b', 'c']);
    if (name !== 'app.log.bak') t.deepEqual(await linesAfter(path, earlier), ['y', 'a', 'b', 'c']);
  }
});

test('an archive is passed over while the file that it is made from is still there', async t => {
  const all = numbered('line ', 2000);
  const packed = gzipSync(textOf(all));
  for (const length of [0, 1, 5, 500, packed.length]) {
    const { file, path, write, start, rename } = logFolder(t);
    const after = await start(textOf(all), 'line 0');
    rename('app.log.1');
    file('app.log.1.gz', packed.subarray(0, length));
    write('app.log', 'live\n');
    t.deepEqual(await linesAfter(path, after), [...all.slice(1), 'live']);
  }
});

test('a follower that starts in the middle of a rotation hears the writer in the old file, and then in the new', async t => {
  const { file, path, write, start, rename } = logFolder(t);
  const after = await start('a\nb\n', 'a');
  rename('app.log.1');
  const { values } = followRows(t, path, { after });
  t.deepEqual(await values(1), ['b']);
  write('app.log', '');
  fs.appendFileSync(file('app.log.1'), 'c\n');
  t.deepEqual(await values(1), ['c']);
  write('app.log', 'd\n');
  t.deepEqual(await values(1), ['d']);
});

test('a rotation that is renaming its files is waited for', async t => {
  const { file, path, write, start, rename } = logFolder(t);
  const after = await start('a\nb\n', 'a');
  rename('app.log.3');
  write('app.log.1', 'c\n');
  write('app.log', 'd\n');
  const reading = linesAfter(path, after);
  fs.renameSync(file('app.log.1'), file('app.log.2'));
  rename('app.log.1');
  t.deepEqual(await reading, ['b', 'c', 'd']);
});

for (const follow of [false, true]) {
  const reader = follow ? 'a follower' : 'a single run';
  const many = numbered('a line of some length ', 40_000);

  test(`${reader} that is behind at a copytruncate gets the rest from the copy`, async t => {
    const { write } = logFolder(t);
    const { values } = followRows(t, write('app.log', textOf(many)), { follow });
    await values(1);
    write('app.log.2.gz', textOf(many));
    write('app.log.1', 'b\n');
    write('app.log', 'c\n');
    t.is(textOf(await values(many.length + 1)), textOf([...many.slice(1), 'b', 'c']));
  });

  test(`${reader} misses no copytruncate that happens while it reads an older rotation`, async t => {
    for (const live of ['', 'b\n']) {
      const { file, path, write, start } = logFolder(t);
      const after = await start(textOf(many), many[0]);
      write('app.log.1', textOf(many));
      write('app.log', live);
      const { values } = followRows(t, path, { after, follow });
      await values(1);
      fs.renameSync(file('app.log.1'), file('app.log.2'));
      write('app.log.1', 'b\n');
      write('app.log', 'c\n');
      t.is(textOf(await values(many.length)), textOf([...many.slice(2), 'b', 'c']));
    }
  });
}

test('a follower goes on from the top after a truncation with no copy', async t => {
  const { write } = logFolder(t);
  write('app.log.1', 'old\n');
  const { values } = followRows(t, write('app.log', 'a\nb\n'), { onGap: () => t.fail() });
  await values(2);
  write('app.log', 'c\n');
  t.deepEqual(await values(1), ['c']);
});

const XZ = Buffer.from('fd377a585a000004', 'hex');

const gaps = {
  'its file was deleted': [/no file that can be read/, ['c', 'd'], log => fs.rmSync(log.file('app.log.2'))],
  'its line was edited': [
    /no file that can be read/,
    ['c', 'd'],
    log => {
      log.file('app.log.2', 'A\nb\n');
      fs.utimesSync(log.file('app.log.2'), 1, 1);
    },
  ],
  'its file is behind a symbolic link': [
    /no file that can be read/,
    ['c', 'd'],
    (log, t) => {
      const outside = scratchFolder(t).file('outside');
      fs.renameSync(log.file('app.log.2'), outside);
      fs.symlinkSync(outside, log.file('app.log.2'));
    },
  ],
  'a later rotation was deleted': [
    /rotation number 1 is not in its folder/,
    ['b', 'd'],
    log => fs.rmSync(log.file('app.log.1')),
  ],
  'a later rotation is xz': [
    /app\.log\.1\.xz is compressed with xz/,
    ['b', 'd'],
    log => {
      fs.rmSync(log.file('app.log.1'));
      log.file('app.log.1.xz', XZ);
    },
  ],
  'a later rotation is cut off': [
    /app\.log\.1\.gz is truncated or damaged/,
    ['b', 'c', 'd'],
    log => {
      fs.rmSync(log.file('app.log.1'));
      log.file('app.log.1.gz', gzipSync('c\nhalf', { level: 0 }).subarray(0, -10));
    },
  ],
};

for (const [what, [message, rest, damage]] of Object.entries(gaps)) {
  test(`lines are missing if ${what}, and onGap goes on with the newer ones`, async t => {
    const log = logFolder(t);
    log.write('app.log.3', 'older\n');
    const after = await log.start('a\nb\n', 'a');
    log.rename('app.log.2');
    log.write('app.log.1', 'c\n');
    log.write('app.log', 'd\n');
    damage(log, t);
    const heard = [];
    const onGap = error => heard.push(error);
    const [{ error }, once, followed] = await Promise.all([
      outcomeOf(lines(log.path, { after })),
      linesAfter(log.path, after, { onGap }),
      followRows(t, log.path, { after, onGap }).values(rest.length),
    ]);
    t.regex(error.message, /^lines: lines of .*app\.log are missing: .* set the onGap option$/);
    t.deepEqual([once, followed], [rest, rest]);
    t.is(heard.length, 2);
    for (const each of [error, ...heard]) {
      t.regex(each.message, message);
      t.is(each.code, 'LINES_MISSING');
    }
  });
}

test('a copy that ends before the position is a gap, and is not read again', async t => {
  const { path, write, start } = logFolder(t);
  const after = await start('a\nb\nc\n', 'c');
  write('app.log.1', 'a\nb\n');
  write('app.log', 'e\n');
  const heard = [];
  t.deepEqual(await linesAfter(path, after, { onGap: error => heard.push(error) }), ['e']);
  t.is(heard.length, 1);
});

test('onGap is waited for, and its error ends the stream', async t => {
  const { path, write, start } = logFolder(t);
  const after = await start('a\n', 'a');
  write('app.log', 'b\n');
  const error = new Error('no');
  t.deepEqual(await outcomeOf(lines(path, { after, onGap: () => Promise.reject(error) })), { values: [], error });
});

test('if the log is a symbolic link, the rotations of its target are found', async t => {
  const { path, write, start, rename } = logFolder(t);
  const link = scratchFolder(t).file('current');
  const after = await start('a\nb\n', 'a');
  fs.symlinkSync(path, link);
  rename('app.log.1');
  write('app.log', 'c\n');
  t.deepEqual(await linesAfter(link, after), ['b', 'c']);
});

test('only the files that are still to be read stay open, and a stop at any moment closes them', async t => {
  const { folder, path, write, start } = logFolder(t);
  const after = await start(textOf(numbered('a', 50_000)), 'a49998');
  for (const number of [5, 4, 3]) write(`app.log.${number}`, 'old\n');
  write('app.log.2.gz', textOf(numbered('a', 50_000)));
  write('app.log.1', 'b\n');
  write('app.log', 'c\n');
  const reader = followRows(t, path, { after });
  await reader.rows(1);
  await eventually(() => openIn(folder) === 3);
  await reader.stop();
  t.is(openIn(folder), 0);
  for (let trips = 0; trips < 60; trips++) {
    const iterator = Rx.toGenerator(lines(path, { after, follow: trips % 2 === 0 }));
    const reading = iterator.next();
    for (let trip = 0; trip < trips; trip++) await fs.promises.stat('.');
    await iterator.return();
    await reading;
    t.is(openIn(folder), 0);
  }
});

test('a whole line is not taken for a longer one that starts like it', async t => {
  for (const line of ['', 'a']) {
    const { path, write, start } = logFolder(t);
    const after = await start(`${line}\n`, line);
    write('app.log', 'another\n');
    await t.throwsAsync(linesAfter(path, after), { code: 'LINES_MISSING' });
  }
});

test('an archive that gets its first bytes during the search is not taken for another rotation', async t => {
  const { file, path, write, rename, start } = logFolder(t);
  const after = await start('a\n', 'a');
  rename('app.log.2');
  write('app.log.1', 'b\n');
  write('app.log', 'c\n');
  const archive = file('app.log.1.gz', '');
  const [{ ino }, { fstatSync }] = [fs.statSync(archive), fs];
  let looks = 0;
  // The first look is the one at opening the file.
  fs.fstatSync = (descriptor, ...rest) => {
    if (fstatSync(descriptor).ino === ino && ++looks === 2) fs.writeFileSync(archive, gzipSync('b\n'));
    return fstatSync(descriptor, ...rest);
  };
  syncBuiltinESMExports();
  t.teardown(() => {
    fs.fstatSync = fstatSync;
    syncBuiltinESMExports();
  });
  t.deepEqual(await Rx.toArray(lines(path, { after })), ['b', 'c']);
  t.true(looks >= 2);
});
