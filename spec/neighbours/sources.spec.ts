import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createReadStream, readdirSync, readlinkSync } from 'node:fs';
import { createServer } from 'node:http';
import { gzipSync } from 'node:zlib';
import test from 'ava';
import * as Rx from 'pullrx';
import { lines } from 'pullrx/node';
import { Observable } from 'rxjs';
import { settle } from '../support/clock.js';
import { scratchFolder } from '../support/folder.js';
import { outcomeOf } from '../support/probe.js';

/** Reads one value, asks for another that never comes, and leaves. */
async function leaveWhileSilent(source) {
  const iterator = Rx.toGenerator(source);
  const { value } = await iterator.next();
  const pending = iterator.next();
  await settle();
  await Promise.all([iterator.return(), pending]);
  return value;
}

function descriptorsOf(path) {
  return readdirSync('/proc/self/fd').filter(fd => {
    try {
      return readlinkSync(`/proc/self/fd/${fd}`) === path;
    } catch {
      return false;
    }
  });
}

(process.platform === 'linux' ? test : test.skip)(
  'leaving lines(path) early releases the descriptor before the loop is over',
  async t => {
    const content = 'line\n'.repeat(200_000);
    for (const bytes of [content, gzipSync(content, { level: 0 })]) {
      const path = scratchFolder(t).file('big', bytes);
      for await (const line of lines(path)) {
        t.deepEqual([line, descriptorsOf(path).length], ['line', 1]);
        break;
      }
      t.deepEqual(descriptorsOf(path), []);
    }
  },
);

test('leaving a file stream early closes it, and its error arrives', async t => {
  const { file } = scratchFolder(t);
  const stream = createReadStream(file('big', 'line\n'.repeat(200_000)));
  const closed = new Promise(resolve => stream.on('close', resolve));
  t.is(await Rx.takeNextValue(lines(stream)), 'line');
  await closed;
  t.is(stream.fd, null);
  await t.throwsAsync(Rx.toArray(createReadStream(file('missing'))), { code: 'ENOENT' });
});

test('a file stream that fails before its turn does not crash the process, and its error arrives in turn', async t => {
  const missing = createReadStream(scratchFolder(t).file('missing'));
  const first = new Promise(resolve => missing.on('close', () => resolve('first')));
  const { values, error } = await outcomeOf(Rx.concat([first, missing]));
  t.deepEqual([values, error.code], [['first'], 'ENOENT']);
});

test('a Web stream that was read to its end is unlocked', async t => {
  const stream = ReadableStream.from([1]);
  t.deepEqual([await Rx.toArray(stream), stream.locked], [[1], false]);
});

test('leaving a silent fetch body closes its socket', async t => {
  const server = createServer((_, response) => response.write('first\n'));
  t.teardown(() => server.close().closeAllConnections());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const closed = once(server, 'request').then(
    ([request]) => new Promise(resolve => request.socket.on('close', resolve)),
  );
  const response = await fetch(`http://127.0.0.1:${server.address().port}`);
  t.is(await leaveWhileSilent(lines(response.body)), 'first');
  await closed;
});

test("leaving a child's silent stdout closes the pipe", async t => {
  const child = spawn(process.execPath, ['-e', 'console.log("first"); process.stdin.resume()']);
  t.teardown(() => child.kill());
  const closed = new Promise(resolve => child.stdout.on('close', resolve));
  t.is(await leaveWhileSilent(lines(child.stdout)), 'first');
  await closed;
});

test('leaving a silent Web stream cancels and unlocks it', async t => {
  let cancelled = 0;
  const stream = new ReadableStream({
    start: controller => controller.enqueue('first'),
    cancel: () => void cancelled++,
  });
  t.is(await leaveWhileSilent(stream), 'first');
  await settle();
  t.deepEqual([cancelled, stream.locked], [1, false]);
});

test('leaving a silent RxJS observable unsubscribes', async t => {
  let subscribed = 0;
  const observable = new Observable(subscriber => {
    subscribed++;
    subscriber.next('first');
    return () => subscribed--;
  });
  t.deepEqual([await leaveWhileSilent(observable), subscribed], ['first', 0]);
});
