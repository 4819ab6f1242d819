// Real processes keep their own time, so these let it pass.
import { execFile, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import { gunzipSync } from 'node:zlib';
import { DatabaseSync } from '@photostructure/sqlite';
import test from 'ava';
import fc from 'fast-check';
import { settings } from '../properties/settings.js';
import { eventually } from '../redis/connect.js';
import { scratchFolder } from '../support/folder.js';

const withLogrotate = spawnSync('logrotate', ['--version']).status === 0 ? test : test.skip;

/** Appends numbered lines until it is stopped. It reopens the log when the file `reopen` appears, and then removes that. */
function startWriter(t, file) {
  const written = [];
  let descriptor = fs.openSync(file('app.log'), 'a');
  function write() {
    if (fs.existsSync(file('reopen'))) {
      fs.closeSync(descriptor);
      descriptor = fs.openSync(file('app.log'), 'a');
      fs.rmSync(file('reopen'));
    }
    const added = [0, 1, 2, 3, 4].map(index => `${written.length + index} ${'é'.repeat(40)} end`);
    fs.writeSync(descriptor, `${added.join('\n')}\n`);
    written.push(...added);
  }
  const timer = setInterval(write, 2);
  const stop = () => clearInterval(timer);
  t.teardown(() => {
    stop();
    fs.closeSync(descriptor);
  });
  return { written, stop };
}

function startProgram(t, file) {
  const child = spawn(process.execPath, ['examples/ship-log/main.js', file('app.log'), file('db')]);
  t.teardown(() => child.kill('SIGKILL'));
  let errors = '';
  child.stderr.on('data', text => (errors += text));
  const closed = once(child, 'close');
  async function kill(signal) {
    child.kill(signal);
    const [code] = await closed;
    return { code, errors };
  }
  return { started: Promise.race([once(child.stdout, 'data'), closed]), kill };
}

function storedLines(file) {
  const database = new DatabaseSync(file('db'), { timeout: 10_000 });
  const rows = database.prepare('SELECT text FROM lines ORDER BY id').all();
  database.close();
  return rows.map(({ text }) => text);
}

/** Kills the program at seeded moments while the log is written and rotated, and then lets it catch up. */
async function shipThroughKills(t, kills, directives) {
  t.timeout(600_000);
  const { file, folder } = scratchFolder(t);
  const config = [`${file('app.log')} {`, 'rotate 100', ...directives(file('reopen')), '}', ''];
  fs.writeFileSync(file('config'), config.join('\n'), { mode: 0o600 });
  const writer = startWriter(t, file);
  let rotation;
  function rotate() {
    rotation ??= promisify(execFile)('logrotate', ['--force', '--state', file('state'), file('config')]).then(() => {
      rotation = undefined;
    });
  }

  // Without a stored position there is no saying where to go on, so the first run gets one before any rotation.
  const first = startProgram(t, file);
  await first.started;
  await eventually(() => storedLines(file).length);
  let { errors } = await first.kill('SIGKILL');

  let killedInRotation = 0;
  const moment = fc.record({ rotates: fc.constantFrom('no', 'at the start', 'at the kill'), millis: fc.nat(250) });
  for (const { rotates, millis } of fc.sample(moment, { ...settings(kills), numRuns: kills, unbiased: true })) {
    const program = startProgram(t, file);
    await program.started;
    if (rotates === 'at the start') rotate();
    await setTimeout(millis);
    if (rotates === 'at the kill') {
      rotate();
      await setTimeout(millis % 30);
    }
    if (rotation) killedInRotation++;
    const outcome = await program.kill('SIGKILL');
    t.is(outcome.code, null, outcome.errors);
    errors += outcome.errors;
  }
  await rotation;
  await setTimeout(10);
  writer.stop();
  t.true(killedInRotation >= kills / 10, `${killedInRotation} kills came during a rotation`);
  t.true(storedLines(file).length > writer.written.length / 4, 'the runs that were killed stored their share');

  const last = startProgram(t, file);
  await last.started;
  await eventually(() => storedLines(file).at(-1) === writer.written.at(-1));
  const outcome = await last.kill('SIGTERM');
  t.is(outcome.code, 0);
  const logs = fs.readdirSync(folder).filter(name => name.startsWith('app.log'));
  t.log(`${writer.written.length} lines, ${logs.length - 1} rotations, ${killedInRotation} kills during one`);
  const read = name => (name.endsWith('.gz') ? gunzipSync : Buffer.from)(fs.readFileSync(file(name))).toString();
  const inFiles = logs.flatMap(name => read(name).split('\n'));
  return { written: writer.written, stored: storedLines(file), inFiles, errors: errors + outcome.errors };
}

for (const compression of [['compress'], ['compress', 'delaycompress']]) {
  withLogrotate(`through 50 kills and rotations with ${compression.join(', ')}, each line is stored once`, async t => {
    const { written, stored, errors } = await shipThroughKills(t, 50, reopen => [
      'create',
      ...compression,
      'postrotate',
      `touch ${reopen}; while [ -e ${reopen} ]; do sleep 0.01; done`,
      'endscript',
    ]);
    t.is(errors, '');
    t.is(stored.length, written.length);
    t.is(
      stored.findIndex((line, index) => line !== written[index]),
      -1,
    );
  });
}

withLogrotate('with copytruncate, no line is stored twice, and none that reached a file is lost', async t => {
  const { stored, inFiles, errors } = await shipThroughKills(t, 25, () => [
    'copytruncate',
    'compress',
    'postrotate',
    'sleep 0.03',
    'endscript',
  ]);
  const whole = stored.filter(line => /^\d+ é+ end$/.test(line));
  const distinct = new Set(whole);
  t.is(whole.length, distinct.size);
  t.deepEqual(
    inFiles.filter(line => /^\d+ é+ end$/.test(line) && !distinct.has(line)),
    [],
  );
  t.regex(errors, /^(lines: lines of .* are missing: .*\n)*$/);
});
