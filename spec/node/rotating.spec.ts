// Rotations that happen while a reader with positions is running, or is starting.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { gzipSync } from 'node:zlib';
import FakeTimers from '@sinonjs/fake-timers';
import test from 'ava';
import * as Rx from 'pullrx';
import { lines } from 'pullrx/node';
import { watch } from '../support/clock.js';
import { scratchFolder } from '../support/folder.js';
import { logFolder } from '../support/log-folder.js';
import { followRows, linesAfter, numbered, positionOf, textOf } from '../support/positions.js';
import { timedFolder } from '../support/timed-folder.js';

const failOnGap = t => ({ onGap: error => t.fail(error.message) });

test('a follower reads the files that came and went between two looks, even while the live file is empty', async t => {
  const { write, rename } = logFolder(t);
  const { values } = followRows(t, write('app.log', 'a\n'), failOnGap(t));
  await values(1);
  for (const [day, text] of [
    [1, 'b\n'],
    [2, 'c\n'],
    [3, ''],
  ]) {
    rename(`app.log-2031010${day}`);
    write('app.log', text);
  }
  t.deepEqual(await values(2), ['b', 'c']);
  write('app.log', 'd\n');
  t.deepEqual(await values(1), ['d']);
});

test('a follower hears of it if files came and went, and the older ones have been deleted', async t => {
  const { path, write } = logFolder(t);
  const gaps = [];
  const { values } = followRows(t, write('app.log', 'a\n'), { onGap: ({ message }) => gaps.push(message) });
  await values(1);
  fs.rmSync(path);
  write('app.log.1', 'c\n');
  write('app.log', 'd\n');
  t.deepEqual(await values(2), ['c', 'd']);
  t.is(gaps.length, 1);
  t.regex(gaps[0], /rotated more than once between two looks/);
});

for (const [how, rotate] of Object.entries({
  'is deleted': log => fs.rmSync(log.path),
  'is moved to another folder': (log, t) => fs.renameSync(log.path, scratchFolder(t).file('app.log.1')),
  'is given any name': log => log.rename('saved.txt'),
  'gets the number 5': log => log.rename('app.log.5'),
  'is copied and deleted': log => {
    log.write('app.log.1', fs.readFileSync(log.path));
    fs.rmSync(log.path);
  },
})) {
  test(`a follower that keeps up reports nothing when its file ${how}`, async t => {
    const log = logFolder(t);
    log.write('app.log.6', 'old\n');
    const reader = followRows(t, log.write('app.log', 'a\n'), failOnGap(t));
    const [{ position }] = await reader.rows(1);
    rotate(log, t);
    log.write('app.log.pos', position);
    log.write('app-errors.log', 'no\n');
    log.write('app.log', 'b\nc\n');
    t.deepEqual(await reader.values(2), ['b', 'c']);
  });
}

for (const follow of [false, true]) {
  test(`${follow ? 'a follower' : 'a single run'} that is behind hears of a truncation with no copy`, async t => {
    const { write } = logFolder(t);
    const gaps = [];
    const path = write('app.log', textOf(numbered('a line of some length ', 80_000)));
    const { values } = followRows(t, path, { follow, onGap: ({ message }) => gaps.push(message) });
    await values(1);
    write('app.log', 'new\n');
    while ((await values(1))[0] !== 'new');
    t.is(gaps.length, 1);
    t.regex(gaps[0], /truncated before all of it was read/);
  });
}

for (const [from, before] of [
  ['start', ''],
  ['end', 'skipped\n'],
]) {
  test(`with from: '${from}', lines that are copied away before the first is read come from the copy`, async t => {
    const { file, path, write, compress } = logFolder(t);
    write('app.log.1', 'old\n');
    write('app.log', before);
    const reading = followRows(t, path, { from, ...failOnGap(t) }).values(2);
    for (let trip = 0; trip < 50; trip++) await fs.promises.stat('.');
    fs.renameSync(file('app.log.1'), file('app.log.2'));
    compress('app.log.2');
    write('app.log.1', `${before}a\n`);
    write('app.log', 'b\n');
    t.deepEqual(await reading, ['a', 'b']);
  });
}

test('a follower goes on in each longer copy that replaces the log, and waits for a line that is cut', async t => {
  const { path, write } = logFolder(t);
  const replace = text => fs.renameSync(write('.next', text), path);
  const { values } = followRows(t, write('app.log', 'a\nha'), failOnGap(t));
  t.deepEqual(await values(1), ['a']);
  replace('a\nhalf\nb\n');
  t.deepEqual(await values(2), ['half', 'b']);
  replace('a\nhalf\nb\nc\n');
  t.deepEqual(await values(1), ['c']);
  replace('other\n');
  t.deepEqual(await values(1), ['other']);
});

/** A folder on a fake clock, which `later` moves on by a second. */
function folderOnFakeClock(t, options?) {
  const clock = FakeTimers.install({
    now: Date.UTC(2031, 0),
    toFake: ['setTimeout', 'clearTimeout', 'performance', 'Date'],
  });
  const disk = timedFolder(scratchFolder(t).folder, options);
  t.teardown(() => {
    disk.restore();
    clock.uninstall();
  });
  /** Lets `millis` pass, with time for the disk in between. */
  async function pass(millis, isOver = () => false) {
    for (let passed = 0; passed < millis && !isOver(); passed += 20) {
      await fs.promises.access('.');
      clock.tick(20);
    }
  }
  return { disk, pass, path: disk.path('app.log'), later: () => clock.tick(1000) };
}

for (const births of [true, false]) {
  const system = births ? 'with times of birth' : 'with no times of birth';

  test(`${system}, a copy is passed over, and a renamed file with the same lines is not`, async t => {
    const { disk, path, later } = folderOnFakeClock(t, { births });
    disk.write('app.log', 'tick\ntick\n');
    const after = await positionOf(path, 'tick');
    later();
    disk.write('app.log.1', 'tick\ntick\n');
    later();
    t.deepEqual(await linesAfter(path, after), ['tick']);
    disk.remove('app.log.1');
    disk.rename('app.log', 'app.log.1');
    later();
    disk.write('app.log', 'tick\ntick\ntick\n');
    t.is((await linesAfter(path, after)).length, 4);
  });

  test(`${system}, a slow prerotate script is waited for, for a minute at most`, async t => {
    const { disk, path, later, pass } = folderOnFakeClock(t, { births });
    disk.write('app.log', 'a\nb\n');
    const after = await positionOf(path, 'a');
    later();
    disk.rename('app.log', 'app.log.1');
    disk.write('app.log', 'c\n');
    later();
    disk.rename('app.log.1', 'app.log.2');
    const givenUp = watch(linesAfter(path, after));
    await pass(55_000);
    t.false(givenUp.settled);
    await pass(60_000, () => givenUp.settled);
    t.like(givenUp.error, { code: 'LINES_MISSING' });

    disk.rename('app.log.2', 'app.log.2');
    const reading = watch(linesAfter(path, after));
    await pass(20_000);
    disk.rename('app.log', 'app.log.1');
    await pass(60_000, () => reading.settled);
    t.deepEqual(reading.value, ['b', 'c']);
  });
}

test('a copy of a file that was renamed later is passed over', async t => {
  const { disk, path, later } = folderOnFakeClock(t);
  disk.write('app.log', 'a\nb\n');
  const after = await positionOf(path, 'a');
  later();
  disk.rename('app.log', 'app.log.3');
  disk.write('app.log', 'c\n');
  later();
  disk.write('app.log.2', 'c\n');
  later();
  disk.append('app.log', 'd\n');
  disk.rename('app.log', 'app.log.1');
  disk.write('app.log', 'e\n');
  t.deepEqual(await linesAfter(path, after), ['b', 'c', 'd', 'e']);
});

test('more rotations than a process may have open are all read', async t => {
  const { path, write, start, rename } = logFolder(t);
  const after = await start('a\n', 'a');
  rename('app.log.200');
  for (let number = 199; number > 0; number--) write(`app.log.${number}`, `${number}\n`);
  write('app.log', '0\n');
  const program = `import { lines } from 'pullrx/node';
    for await (const line of lines(process.argv[1], { after: process.argv[2] })) console.log(line);`;
  const command = 'ulimit -n 80; exec "$0" --input-type=module -e "$@"';
  const { stdout, stderr } = spawnSync('sh', ['-c', command, process.execPath, program, path, after], {
    encoding: 'utf8',
  });
  t.is(stderr, '');
  t.is(stdout, textOf(numbered('', 200).reverse()));
});

test('a single run that rotations overtake reads on to the live file', async t => {
  const { file, path, write, start, rename } = logFolder(t);
  const after = await start('a\nb\n', 'a');
  rename('app.log.1');
  write('app.log', 'c\n');
  const reader = Rx.toGenerator(lines(path, { after }));
  t.like(await reader.next(), { value: 'b' });
  fs.rmSync(file('app.log.1'));
  rename('app.log.2');
  write('app.log.1', 'd\n');
  write('app.log', 'e\n');
  t.deepEqual(await Rx.toArray(reader), ['c', 'd', 'e']);
});

test('numbers count down to the end of a run, if old files were compressed without their times', async t => {
  const { disk, path, later } = folderOnFakeClock(t);
  disk.write('app.log', 'a\nb\n');
  const after = await positionOf(path, 'a');
  later();
  disk.rename('app.log', 'moved');
  disk.write('app.log', 'd\n');
  for (const [number, text] of ['c\n', 'a\nb\n'].entries()) {
    later();
    disk.write(`app.log.${number + 1}.gz`, gzipSync(text));
  }
  disk.remove('moved');
  later();
  disk.append('app.log', 'e\n');
  t.deepEqual(await linesAfter(path, after), ['b', 'c', 'd', 'e']);
});

test('a first run reads no old rotation, whatever their times', async t => {
  const { write } = logFolder(t);
  write('app.log.1', 'old\n');
  write('app.log.2.gz', 'older\n');
  t.deepEqual(await followRows(t, write('app.log', 'a\n'), failOnGap(t)).values(1), ['a']);
});

test('the files of other logs and of the user raise no alarm when a followed file is deleted', async t => {
  const { disk, path, later, pass } = folderOnFakeClock(t);
  disk.write('app-2.log', 'no\n');
  later();
  disk.write('app.log', 'a\n');
  const { values } = followRows(t, path, failOnGap(t));
  await values(1);
  later();
  for (const name of ['app-2.log', 'app.log.lock', 'app.log.stats.json']) disk.append(name, 'no\n');
  disk.remove('app.log');
  disk.write('app.log', 'b\n');
  const reading = watch(values(1));
  await pass(15_000, () => reading.settled);
  t.deepEqual(reading.value, ['b']);
});

test('a copy is read although the live file stays empty after it', async t => {
  const { file, path, write, start } = logFolder(t);
  const after = await start('a\nb\n', 'a');
  write('app.log.1', 'a\nb\n');
  write('app.log', '');
  const { values } = followRows(t, path, { after, ...failOnGap(t) });
  t.deepEqual(await values(1), ['b']);
  fs.renameSync(file('app.log.1'), file('app.log.2'));
  write('app.log.1', 'c\n');
  write('app.log', '');
  t.deepEqual(await values(1), ['c']);
});

test('behind a link, a part that was deleted while it was read keeps its place by its name', async t => {
  const { file, write } = logFolder(t);
  const link = file('current.log');
  write('app.1.log', 'a\n');
  fs.symlinkSync('app.1.log', link);
  const gaps = [];
  const { values } = followRows(t, link, { onGap: ({ message }) => gaps.push(message) });
  await values(1);
  write('app.2.log', 'b\n');
  write('app.4.log', 'd\n');
  fs.rmSync(file('app.1.log'));
  fs.rmSync(link);
  fs.symlinkSync('app.4.log', link);
  t.deepEqual(await values(2), ['b', 'd']);
  t.is(gaps.length, 1);
  t.regex(gaps[0], /rotation number 3/);
});
