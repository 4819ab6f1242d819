import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants, openSync, writeSync } from 'node:fs';
import http from 'node:http';
import http2 from 'node:http2';
import net from 'node:net';
import { Duplex, PassThrough } from 'node:stream';
import { text } from 'node:stream/consumers';
import tls from 'node:tls';
import { promisify } from 'node:util';
import test from 'ava';
import * as Rx from 'pullrx';
import { scratchFolder } from '../support/folder.js';
import { serve } from '../support/serve.js';

const onUnix = process.platform === 'win32' ? test.skip : test;
const closed = stream => new Promise(resolve => stream.on('close', resolve));

// A key that both sides know spares the specs a certificate.
const psk = Buffer.alloc(16, 1);
const cipher = { ciphers: 'PSK', maxVersion: 'TLSv1.2' };

const protocols = {
  plain: { createServer: net.createServer, connect: net.connect },
  TLS: {
    createServer: onPeer => tls.createServer({ ...cipher, pskCallback: () => psk }, onPeer),
    connect: address =>
      tls.connect({
        ...address,
        ...cipher,
        pskCallback: () => ({ psk, identity: 'spec' }),
        checkServerIdentity: () => undefined,
      }),
  },
};

const places = {
  TCP: () => ({ port: 0, host: '127.0.0.1' }),
  Unix: t => ({ path: scratchFolder(t).file('socket') }),
};

/** Gives the address of a server that lasts for one test. */
async function listen(t, server, place) {
  await once(server.listen(place), 'listening');
  t.teardown(() => server.close());
  return place.path ? place : { ...place, port: server.address().port };
}

for (const [protocol, { createServer, connect }] of Object.entries(protocols)) {
  for (const [kind, place] of Object.entries(places)) {
    /** The two ends of a connection. */
    async function pair(t) {
      let accept;
      const accepted = new Promise(resolve => (accept = resolve));
      const client = connect(await listen(t, createServer(accept), place(t)));
      const peer = await accepted;
      t.teardown(() => [client, peer].forEach(socket => socket.destroy()));
      return [client, peer];
    }

    onUnix(`either end of a ${protocol} ${kind} connection can write after its reader has left`, async t => {
      for (const [near, far] of [await pair(t), (await pair(t)).reverse()]) {
        far.write('hello');
        t.is(String(await Rx.takeNextValue(near)), 'hello');
        near.end('answer');
        t.is(await text(far), 'answer');
      }
    });

    onUnix(`a ${protocol} ${kind} client that has ended sends all that it wrote, and then closes`, async t => {
      const [client, peer] = await pair(t);
      const size = 2 ** 24;
      peer.write('hello');
      client.end(Buffer.alloc(size, 'x'));
      await Rx.takeNextValue(client);
      const [all] = await Promise.all([text(peer), closed(client)]);
      t.is(all.length, size);
    });
  }
}

for (const [kind, place] of Object.entries(places)) {
  onUnix(`a ${kind} client whose reader has left does not keep its process alive`, async t => {
    const server = net.createServer(peer => peer.on('error', () => {}).write('hello'));
    const program = `import net from 'node:net'; import * as Rx from 'pullrx';
      const client = net.connect(${JSON.stringify(await listen(t, server, place(t)))});
      console.log(String(await Rx.takeNextValue(client)), client.writable ? 'open' : 'closed');`;
    const { stdout } = await promisify(execFile)(process.execPath, [
      '--import=tsx',
      '--input-type=module',
      '-e',
      program,
    ]);
    t.is(stdout, 'hello open\n');
  });
}

onUnix('a child can answer on a socket that it has inherited, after its reader has left', async t => {
  const program = `import net from 'node:net'; import * as Rx from 'pullrx';
    const socket = new net.Socket({ fd: 3 });
    socket.end('got ' + await Rx.takeNextValue(socket));`;
  const child = spawn(process.execPath, ['--import=tsx', '--input-type=module', '-e', program], {
    stdio: ['ignore', 'ignore', 'inherit', 'pipe'],
  });
  child.stdio[3].write('hello');
  t.is(await text(child.stdio[3]), 'got hello');
});

onUnix("a child's stdout and stderr are destroyed, which ends a child that writes for ever", async t => {
  for (const [output, command] of [
    ['stdout', 'exec yes'],
    ['stderr', 'exec yes >&2'],
  ]) {
    const child = spawn('sh', ['-c', command]);
    t.teardown(() => child.kill());
    const exit = once(child, 'exit');
    await Rx.takeNextValue(child[output]);
    t.true(child[output].destroyed);
    await exit;
  }
});

onUnix('an extra pipe to a child is kept open only once it has been written to', async t => {
  const child = spawn('sh', ['-c', 'echo hello >&3; echo hello >&4; exec cat'], { stdio: Array(5).fill('pipe') });
  t.teardown(() => child.kill());
  const [untouched, written] = child.stdio.slice(3);
  written.write('question');
  await Promise.all([Rx.takeNextValue(untouched), Rx.takeNextValue(written)]);
  t.deepEqual([untouched.destroyed, written.writable], [true, true]);
});

onUnix('a named pipe that is read through a socket is destroyed', async t => {
  const path = scratchFolder(t).file('pipe');
  execFileSync('mkfifo', [path]);
  const fd = openSync(path, constants.O_RDWR | constants.O_NONBLOCK);
  writeSync(fd, 'hello');
  const socket = new net.Socket({ fd });
  await Rx.takeNextValue(socket);
  t.true(socket.destroyed);
});

test("a transform, a duplex that is piped into and a client's response are destroyed", async t => {
  const echo = new Duplex({
    read() {},
    write(chunk, _, done) {
      this.push(chunk);
      done();
    },
  });
  const [transform, input] = [new PassThrough(), new PassThrough()];
  for (const stream of [transform, input]) stream.write('hello');
  const [response] = await once(http.get(await serve(t, (_, reply) => reply.write('hello'))), 'response');
  for (const stream of [transform, input.pipe(echo), response]) {
    await Rx.takeNextValue(stream);
    t.true(stream.destroyed);
  }
});

test('another duplex stays open for writing, and closes when that has ended', async t => {
  const written = [];
  const duplex = new Duplex({
    read() {},
    write(chunk, _, done) {
      written.push(String(chunk));
      done();
    },
  });
  duplex.push('hello');
  await Rx.takeNextValue(duplex);
  await closed(duplex.end('answer'));
  t.deepEqual(written, ['answer']);
});

test("the rest of a server's request is discarded, so that a large upload finishes and is answered", async t => {
  async function answerAtEnd(request, reply) {
    const ended = once(request, 'end');
    await Rx.takeNextValue(request);
    await ended;
    reply.end('answer');
  }
  const body = Buffer.alloc(2 ** 22);
  t.is(await (await fetch(await serve(t, answerAtEnd), { method: 'POST', body })).text(), 'answer');

  const { port } = await listen(t, http2.createServer(answerAtEnd), places.TCP());
  const session = http2.connect(`http://127.0.0.1:${port}`);
  t.teardown(() => session.destroy());
  t.is(await text(session.request({ ':method': 'POST' }).end(body)), 'answer');
});

test('a Node stream that never got its turn is let go with the run, and is an error to read', async t => {
  const later = new PassThrough();
  await Rx.takeNextValue(Rx.concat([[1, 2], later]));
  t.true(later.destroyed);
  await t.throwsAsync(Rx.toArray(later), { message: /closed unread/ });
});
