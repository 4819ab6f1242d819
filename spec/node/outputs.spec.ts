import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { Worker } from 'node:worker_threads';
import { gunzipSync, gzipSync } from 'node:zlib';
import test from 'ava';
import * as Rx from 'pullrx';
import { lines, writeLines } from 'pullrx/node';
import { eventually } from '../redis/connect.js';
import { scratchFolder } from '../support/folder.js';

const error = new Error('failed');
const append = { append: true };
const read = path => fs.readFileSync(path, 'utf8');
const program = body =>
  `import { writeLines } from '${new URL('../../dist/bundled/node.js', import.meta.url)}'; ${body}`;

/** Gives a line, waits for it to reach `path`, does `meanwhile`, and then fails if it is to. */
async function* interrupted(path, meanwhile, fault?) {
  yield 'own';
  await eventually(() => fs.existsSync(path) && fs.statSync(path).size);
  await meanwhile();
  if (fault) throw fault;
}

test('a path for a standard stream, or a link to one, keeps what is behind it and the order of writes', t => {
  const { file } = scratchFolder(t);
  fs.symlinkSync('/dev/stderr', file('link'));
  const log = fs.openSync(file('log', 'before\n'), 'a');
  const code = program(
    `console.log(1); for (const path of ['/dev/stdout', '/proc/self/fd/1', '${file('link')}']) await writeLines([2], path); console.log(3);`,
  );
  spawnSync(process.execPath, ['--input-type=module', '-e', code], { stdio: ['ignore', log, log] });
  t.is(read(file('log')), 'before\n1\n2\n2\n2\n3\n');
});

test('a path for another descriptor writes through it, and leaves it open', async t => {
  const path = scratchFolder(t).file('log');
  const descriptor = fs.openSync(path, 'w');
  fs.writeSync(descriptor, 'a\n');
  await writeLines(['b'], `/dev/fd/${descriptor}`);
  fs.writeSync(descriptor, 'c\n');
  fs.closeSync(descriptor);
  t.is(read(path), 'a\nb\nc\n');
  await t.throwsAsync(writeLines(['a'], '/dev/fd/999'), { message: /cannot write \/dev\/fd\/999/ });
});

test("a worker's standard output stays open", async t => {
  const code = program("await writeLines([1], process.stdout); await writeLines([2], '/dev/stdout'); console.log(3);");
  const worker = new Worker(new URL(`data:text/javascript,${encodeURIComponent(code)}`), {
    stdout: true,
    execArgv: [],
  });
  t.deepEqual(await Rx.toArray(lines(worker.stdout)), ['1', '2', '3']);
});

test('a .gz path gets gzip: new, replaced, appended to or empty', async t => {
  const { file } = scratchFolder(t);
  for (const [name, values, options, expected] of [
    ['a.gz', [1], {}, '1\n'],
    ['a.gz', [2], {}, '2\n'],
    ['a.gz', [3], append, '2\n3\n'],
    ['b.gz', [], {}, ''],
    ['c.gz', [], append, ''],
  ]) {
    await writeLines(values, file(name), options);
    t.is(String(gunzipSync(fs.readFileSync(file(name)))), expected);
  }
});

test('a file holds each line while the source is silent: plain or gzip, new or appended to', async t => {
  for (const name of ['out', 'out.gz']) {
    for (const options of [{}, append]) {
      const path = scratchFolder(t).file(name);
      const source = Rx.manual();
      const writing = writeLines(source, path, options);
      const follower = Rx.toGenerator(lines(path, { follow: true }));
      t.teardown(() => follower.return());
      for (const line of ['one', 'two']) {
        source.set(line);
        t.is((await follower.next()).value, line);
      }
      source.dispose();
      await writing;
      t.deepEqual(await Rx.toArray(lines(path)), ['one', 'two']);
    }
  }
});

test('appending goes on in the format of what is there, on a line of its own', async t => {
  const { file } = scratchFolder(t);
  const utf16 = Buffer.from('\uFEFFone', 'utf16le');
  const contents = {
    packed: gzipSync('one'),
    'plain.gz': 'one\n',
    little: utf16,
    big: Buffer.from(utf16).swap16(),
    both: gzipSync(utf16),
    marked: '\uFEFFone\r\n',
  };
  for (const [name, content] of Object.entries(contents)) {
    for (const line of ['twö', 'three'])
      await writeLines([line], fs.existsSync(file(name)) ? file(name) : file(name, content), append);
    t.deepEqual(await Rx.toArray(lines(file(name))), ['one', 'twö', 'three'], name);
  }
});

test('appending is refused, before a byte changes, where it would do damage', async t => {
  const { file } = scratchFolder(t);
  for (const [content, message] of [
    [gzipSync('one\n').subarray(0, -4), /truncated/],
    [Buffer.concat([gzipSync('one\n'), Buffer.alloc(9)]), /other data follows/],
    [Buffer.from('one\n', 'utf16le'), /UTF-16/],
    [Buffer.from('PK\x03\x04'), /zip/],
    [Buffer.from('café\n', 'latin1'), /not UTF-8/],
  ]) {
    await t.throwsAsync(writeLines(['twö'], file('log', content), append), { message });
    t.deepEqual(fs.readFileSync(file('log')), content);
  }
  await t.notThrowsAsync(writeLines(['ascii'], file('log'), append));
});

test('appending a file to itself adds one copy, however it is read and written', async t => {
  const content = 'a line of some length\n'.repeat(60_000);
  for (const copy of [
    path => writeLines(lines(path), path, append),
    path => writeLines(lines(fs.createReadStream(path)), path, append),
    path => writeLines(lines(path), fs.createWriteStream('', { fd: fs.openSync(path, 'a') })),
    path =>
      Rx.forEach(Rx.chunk(Rx.take(lines(path), 200_000), { quantity: 5000 }), batch => writeLines(batch, path, append)),
  ]) {
    const path = scratchFolder(t).file('log', content);
    await copy(path);
    t.is(fs.statSync(path).size, content.length * 2);
  }
});

test('a new file that somebody else has replaced or added to is theirs', async t => {
  const { file } = scratchFolder(t);
  const [a, b, c] = ['a', 'b', 'c'].map(name => file(name));
  await t.throwsAsync(
    writeLines(
      interrupted(a, () => writeLines(['theirs'], a), error),
      a,
    ),
    { is: error },
  );
  await t.throwsAsync(
    writeLines(
      interrupted(b, () => fs.appendFileSync(b, 'theirs\n'), error),
      b,
    ),
    { is: error },
  );
  await t.throwsAsync(
    writeLines(
      interrupted(c, () => writeLines(['theirs'], c)),
      c,
    ),
    { message: /somebody else replaced/ },
  );
  t.deepEqual([a, b, c].map(read), ['theirs\n', 'own\ntheirs\n', 'theirs\n']);
});

test('a new file that is removed, or renamed away and replaced, is an error, and one that is only renamed is not', async t => {
  const { file } = scratchFolder(t);
  const write = (name, meanwhile) => writeLines(interrupted(file(name), meanwhile), file(name));
  const expectation = { message: /somebody else replaced or removed it/ };
  function replace() {
    fs.renameSync(file('replaced'), file('away'));
    file('replaced', 'theirs\n');
  }
  await t.throwsAsync(write('replaced', replace), expectation);
  await t.throwsAsync(
    write('removed', () => fs.rmSync(file('removed'))),
    expectation,
  );
  await write('renamed', () => fs.renameSync(file('renamed'), file('kept')));
  t.deepEqual([read(file('replaced')), read(file('kept'))], ['theirs\n', 'own\n']);
});

test('two runs that make one file at once do not mix their lines', async t => {
  const path = scratchFolder(t).file('out');
  await Promise.allSettled([writeLines(['a', 'a'], path), writeLines(['b'], path)]);
  t.regex(read(path), /^(a\na\n|b\n)$/);
});

test('a full disk leaves an old file as it was, no new one, and no half line after an append', t => {
  const { folder, file } = scratchFolder(t);
  const code = program(`for (const [name, append] of [['old', false], ['new', false], ['log', true]])
    await writeLines(['x'.repeat(5000)], name, { append }).catch(error => console.log(error.code));`);
  for (const name of ['old', 'log']) file(name, 'before\n');
  const output = execFileSync(
    'sh',
    ['-c', 'ulimit -f 2; exec "$0" --input-type=module -e "$1"', process.execPath, code],
    { cwd: folder, encoding: 'utf8' },
  );
  t.deepEqual(
    [output, fs.readdirSync(folder), read(file('old')), read(file('log'))],
    ['EFBIG\n'.repeat(3), ['log', 'old'], 'before\n', 'before\n'],
  );
});

test('a named pipe is written to as it is', async t => {
  const path = scratchFolder(t).file('pipe');
  execFileSync('mkfifo', [path]);
  const reading = once(fs.createReadStream(path, 'utf8'), 'data');
  await writeLines(['a'], path);
  t.deepEqual([await reading, fs.statSync(path).isFIFO()], [['a\n'], true]);
});

test('a new file, a copy and their folder are synced before success is reported', async t => {
  const path = scratchFolder(t).file('out');
  const handle = await fs.promises.open('.');
  const prototype = Object.getPrototypeOf(handle);
  const [{ sync }, synced] = [prototype, []];
  t.teardown(() => (Object.assign(prototype, { sync }), handle.close()));
  prototype.sync = function () {
    synced.push(fs.fstatSync(this.fd).isFile() ? 'file' : 'folder');
    return sync.call(this);
  };
  for (const value of [1, 2]) await writeLines([value], path);
  t.deepEqual(synced, ['file', 'folder', 'file', 'folder']);
});

// Only root can act as other users.
(process.getuid?.() === 0 ? test : test.skip)(
  "another user's file keeps its group or is refused, and a read-only folder is named",
  async t => {
    const { folder, file } = scratchFolder(t);
    const [user, team, strangers] = [61001, 61002, 61003];
    for (const [name, owner, group] of [
      ['team', 0, team],
      ['foreign', user, strangers],
    ]) {
      fs.chownSync(file(name, 'old\n'), owner, group);
      fs.chmodSync(file(name), 0o660);
    }
    async function asUser(folderMode, name) {
      fs.chmodSync(folder, folderMode);
      const groups = process.getgroups();
      process.setgroups([team]);
      process.seteuid(user);
      await writeLines(['new'], file(name)).finally(() => (process.seteuid(0), process.setgroups(groups)));
    }
    await t.throwsAsync(asUser(0o555, 'team'), { code: 'EACCES', message: /its folder .* Make the folder writable/ });
    await t.throwsAsync(asUser(0o777, 'foreign'), { message: /could not keep its group/ });
    await asUser(0o777, 'team');
    t.deepEqual(
      [fs.statSync(file('team')).gid, read(file('team')), read(file('foreign')), fs.readdirSync(folder).length],
      [team, 'new\n', 'old\n', 2],
    );
  },
);
