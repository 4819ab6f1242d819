// Which files count as the rotations of a log, and in which order.
import fs from 'node:fs';
import test from 'ava';
import { logFolder } from '../support/log-folder.js';
import { linesAfter, positionOf } from '../support/positions.js';

/** Resolves to the lines after `after`, and the messages of the gaps. */
async function readOn(path, after) {
  const gaps = [];
  return { read: await linesAfter(path, after, { onGap: ({ message }) => gaps.push(message) }), gaps };
}

for (const names of [
  ['app.log.8', 'app.log.9', 'app.log.10'],
  ['app.log.30', 'app.log.31', 'app.log.01'],
  ['app-1.log', 'app-2.log', 'app-3.log'],
  ['app7.log', 'app8.log', 'app9.log'],
  ['archive-41.txt', 'archive-42.txt'],
  ['20310131-2359-01-app.log', '20310131-2359-02-app.log.gz', '20310201-0000-01-app.log'],
  ['app-2031-01-31.log', 'app-2031-01-31.log.1', 'app-2031-02-01.log'],
  ['app.log-3004203122', 'app.log-0105203100.gz', 'app.log-0205203100'],
  ['app.log-19122031', 'app.log-20122031', 'app.log-19012032'],
  ['app.log.2031-01-31_11AM', 'app.log.2031-01-31_12PM', 'app.log.2031-01-31_01PM'],
  ['app.log.30-Apr-2031', 'app.log.01-May-2031'],
]) {
  test(`the rotations ${names.join(', ')} are read in order`, async t => {
    const { path, write, start, rename } = logFolder(t);
    const after = await start('a\nb\n', 'a');
    rename(names[0]);
    for (const name of names.slice(1)) write(name, `${name}\n`);
    for (const stranger of ['app.log.pos', 'app-errors.log', 'web-2.log', 'notes-7.md']) write(stranger, 'no\n');
    write('app.log', 'live\n');
    t.deepEqual(await linesAfter(path, after), ['b', ...names.slice(1), 'live']);
  });
}

test('numbers still count down in a folder that was copied without its times', async t => {
  const { path, write, start } = logFolder(t);
  const after = await start('a\nb\n', 'a');
  for (const [name, text] of Object.entries({ '': 'd\n', '.1': 'c\n', '.2': 'a\nb\n', '.3': 'old\n' }))
    write(`app.log${name}`, text);
  t.deepEqual(await linesAfter(path, after), ['b', 'c', 'd']);
});

test('a file whose name differs from that of the position in a word is reported, and not read', async t => {
  const { path, write, start, rename } = logFolder(t);
  write('app.log.Sun', 'old\n');
  const after = await start('a\nb\n', 'a');
  rename('app.log.Mon');
  write('app.log', 'c\n');
  t.deepEqual(await readOn(path, after), { read: ['b', 'c'], gaps: [] });
  rename('app.log.Tue');
  write('app.log', 'd\n');
  const { read, gaps } = await readOn(path, after);
  t.deepEqual(read, ['b', 'd']);
  t.is(gaps.length, 1);
  t.regex(gaps[0], /app\.log\.Tue may be a later rotation/);
});

test("the user's record of a position is not taken for a rotation", async t => {
  const { path, write, start, rename } = logFolder(t);
  const after = await start('a\nb\n', 'a');
  rename('app.log.Mon');
  write('app.log.pos', JSON.stringify({ after }));
  write('app.log.db', 'SQLite format 3\0\0\0\0\0');
  write('app.log.lock', '');
  write('app.log', 'c\n');
  t.deepEqual(await linesAfter(path, after), ['b', 'c']);
});

test('another log, or a copy that the user made, does not stand in for a file that is gone', async t => {
  const { path, write, start } = logFolder(t);
  write('app-2.log', 'started\nanother worker\n');
  const after = await start('started\nb\n', 'started');
  write('app-shipped.log', 'started\n');
  write('app.log', 'c\n');
  const { read, gaps } = await readOn(path, after);
  t.deepEqual([read, gaps.length], [['c'], 1]);
});

/** A log whose first part has the lines a and b. `move` writes a further part, and moves the link to it. */
async function linkedLog(t, link, first) {
  const log = logFolder(t);
  const path = log.file(link);
  function move(name, text) {
    log.write(name, text);
    fs.rmSync(path, { force: true });
    fs.symlinkSync(name, path);
  }
  move(first, 'a\nb\n');
  return { ...log, path, move, after: await positionOf(path, 'a') };
}

for (const [link, strangers, parts] of [
  ['current.log', ['error-2031-01-31.log'], ['web-2031-01-31.log', 'web-2031-01-31.log.1', 'web-2031-02-01.log']],
  ['web.log', ['web-slow-2031-01-31.log'], ['web-2031-01-31.log.9', 'web-2031-01-31.log.10', 'web-2031-01-31.log.11']],
  ['current.log', ['web-2-2031-01-31.log'], ['web-1-2031-01-30.log', 'web-1-2031-01-31.log', 'web-1-2031-02-01.log']],
  ['current.log', ['worker-2.9.log'], ['worker-1.8.log', 'worker-1.9.log', 'worker-1.10.log']],
  ['current', [], ['30-04-2031', '01-05-2031', '30-05-2031']],
]) {
  test(`behind a link that moves, ${parts.join(', ')} are read in order`, async t => {
    const { path, after, write, move, compress } = await linkedLog(t, link, parts[0]);
    for (const stranger of strangers) write(stranger, 'no\n');
    for (const name of parts.slice(1)) move(name, `${name}\n`);
    t.deepEqual(await linesAfter(path, after), ['b', ...parts.slice(1)]);
    compress(parts[0]);
    t.deepEqual(await linesAfter(path, after), ['b', ...parts.slice(1)]);
  });
}

test('a part that is missing behind a link is reported, and the later ones are read', async t => {
  for (const [removed, read, message] of [
    ['app.2.log', ['b', 'd', 'e'], /rotation number 2 is not in its folder/],
    ['app.1.log', ['c', 'd', 'e'], /no file that can be read/],
  ]) {
    const { path, file, after, move } = await linkedLog(t, 'current.log', 'app.1.log');
    ['c\n', 'd\n', 'e\n'].forEach((text, index) => move(`app.${index + 2}.log`, text));
    fs.lutimesSync(path, fs.statSync(path).atime, fs.statSync(path).mtime);
    fs.rmSync(file(removed));
    const outcome = await readOn(path, after);
    t.deepEqual([outcome.read, outcome.gaps.length], [read, 1]);
    t.regex(outcome.gaps[0], message);
  }
});

test('behind a link that stays, the logs of other workers are not read', async t => {
  const { path, file, after, write } = await linkedLog(t, 'service.log', 'worker-1.log');
  fs.renameSync(file('worker-1.log'), file('worker-1.log.1'));
  for (const name of ['worker-2.log.1', 'worker-2.log', 'worker-12.log']) write(name, 'no\n');
  t.deepEqual(await linesAfter(path, after), ['b']);
  write('worker-1.log', 'c\n');
  t.deepEqual(await linesAfter(path, after), ['b', 'c']);
});

test('a backup or an output that starts like the log does not take the place of the live file', async t => {
  const { path, write, start, rename } = logFolder(t);
  const after = await start('a\nb\n', 'a');
  write('app.log.out', 'a\nb\n2 lines done\n');
  write('app.log', 'a\nb\nc\n');
  t.deepEqual(await linesAfter(path, after), ['b', 'c']);
  rename('app.log~');
  write('app.log', 'a\nb\nc\nd\n');
  t.deepEqual(await linesAfter(path, after), ['b', 'c', 'd']);
});

test('beside a file that was set aside as old, no other word counts as a rotation', async t => {
  const { path, write, start, rename } = logFolder(t);
  const after = await start('a\nb\n', 'a');
  rename('app.log.old');
  write('app.log.pid', '4242\n');
  write('app.log', 'c\n');
  t.deepEqual(await linesAfter(path, after), ['b', 'c']);
});

test('a logger that begins its numbers again is reported', async t => {
  const { path, after, move, write } = await linkedLog(t, 'current.log', 'app.2.log');
  write('app.1.log', 'again\n');
  write('app.2.log', 'a\nb\n');
  move('app.3.log', 'c\n');
  const { read, gaps } = await readOn(path, after);
  t.deepEqual([read, gaps.length], [['b', 'c'], 1]);
  t.regex(gaps[0], /used the name .*app\.1\.log again/);
});

test('a position from the file of another day is a gap', async t => {
  const { write } = logFolder(t);
  const after = await positionOf(write('sales-2031-01-01.csv', 'a\nb\n'), 'a');
  write('sales-2031-01-02.csv', 'c\n');
  await t.throwsAsync(linesAfter(write('sales-2031-01-03.csv', 'd\n'), after), { code: 'LINES_MISSING' });
});
