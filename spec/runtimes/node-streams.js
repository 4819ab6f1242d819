// How a stream gets on with the runtime's own streams. AVA runs these on the source, and run.js on the packed package.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import net from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { compose, Duplex, finished, PassThrough, Readable, Transform, Writable } from 'node:stream';
import { json, text } from 'node:stream/consumers';
import { finished as whenFinished, pipeline } from 'node:stream/promises';

const error = new Error('failed');
const isTheError = thrown => thrown === error;
const turn = () => new Promise(resolve => setImmediate(resolve));

async function until(holds) {
  for (let turns = 0; turns < 2000 && !holds(); turns++) await turn();
  assert.ok(holds(), `Never came true: ${holds}`);
}

/** Gives 'a' and 'b', and then ends, fails, goes silent or goes on for ever. */
function source(ending) {
  const state = {
    open: 0,
    reads: 0,
    [Symbol.asyncIterator]() {
      const letters = ['a', 'b'];
      state.open++;
      const end = () => (state.open--, { done: true });
      return {
        async next() {
          state.reads++;
          if (letters.length || ending === 'endless')
            return { value: letters.shift() ?? 'x'.repeat(1000), done: false };
          if (ending === 'silent') return new Promise(() => {});
          if (ending === 'error') throw (end(), error);
          return end();
        },
        return: async () => end(),
      };
    },
  };
  return state;
}

async function collect(write) {
  let all = '';
  await write(new Writable({ write: (chunk, _, done) => ((all += chunk), done()) }));
  return all;
}

async function withServer(server, use) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  try {
    return await use(server.address().port);
  } finally {
    server.closeAllConnections?.();
    server.close();
  }
}

const same = () => new Transform({ transform: (chunk, _, done) => done(null, chunk) });
async function* passOn(values) {
  yield* values;
}

/** Each reads a stream to text, and stops when `signal` aborts. */
const readers = {
  pipeline: (stream, signal) => collect(output => pipeline(stream, output, { signal })),
  'pipeline through a transform': (stream, signal) => collect(output => pipeline(stream, same(), output, { signal })),
  'pipeline through a generator': (stream, signal) => collect(output => pipeline(stream, passOn, output, { signal })),
  'pipeline into a function': (stream, signal) => pipeline(stream, text, { signal }),
  'pipeline, from a function that returns it': (stream, signal) =>
    collect(output => pipeline(() => stream, output, { signal })),
  compose: (stream, signal) => pipeline(compose(stream, same()), text, { signal }),
  'Duplex.from': (stream, signal) => pipeline(Duplex.from(stream), text, { signal }),
  'Readable.from': (stream, signal) => pipeline(Readable.from(stream), text, { signal }),
};

export function nodeStreamChecks(Rx, { lines }) {
  const checks = {
    async 'stream/consumers read it'() {
      assert.deepEqual(await json(Rx.run(['[1,', '2]'])), [1, 2]);
    },
    async 'it can be the result of a stage in the middle of a pipeline'() {
      const shout = input => Rx.transform(lines(input), line => line.toUpperCase());
      assert.equal(await collect(output => pipeline(Readable.from(['a\nb', 'c\n']), shout, output)), 'ABC');
    },
    async 'finished hears how a loop over it ends, before, during or after'() {
      const good = Rx.run(source());
      const early = whenFinished(good);
      await Promise.all([Rx.toArray(good), whenFinished(good), early]);
      await whenFinished(good);
      const bad = Rx.run(source('error'));
      const heard = new Promise(resolve => finished(bad, resolve));
      await assert.rejects(Rx.toArray(bad), isTheError);
      assert.equal(await heard, error);
    },
    async 'data listeners get the values, and can pause, resume and destroy'() {
      const input = source('endless');
      const stream = Rx.run(input);
      const seen = [];
      stream.on('data', value => seen.push(value) % 2 || stream.pause());
      await until(() => seen.length === 2);
      await turn();
      assert.equal(input.reads, 2);
      stream.resume();
      await until(() => seen.length === 4);
      await once(stream.destroy(), 'close');
      assert.equal(input.open, 0);
    },
    async 'pipe keeps to a slow destination, and unpipe closes the source'() {
      const [input, stuck] = [source('endless'), new PassThrough({ highWaterMark: 1 })];
      const stream = Rx.run(input);
      assert.equal(stream.pipe(stuck), stuck);
      for (let turns = 0; turns < 20; turns++) await turn();
      assert.ok(input.reads > 0 && input.reads < 5);
      stream.unpipe(stuck);
      await until(() => input.open === 0);
    },
    async 'what cannot work throws, and names Readable.from'() {
      const stream = Rx.run([1]);
      for (const call of [() => stream.on('readable', turn), () => stream.setEncoding('utf8'), () => stream.unshift(1)])
        assert.throws(call, /Readable\.from/);
      await assert.rejects(pipeline(Rx.run([null]), new PassThrough({ objectMode: true })), /each value must be/);
    },
    async 'thousands of aborted pipelines leave no run open and no listener'() {
      const [input, output] = [source('silent'), new PassThrough().resume()];
      const stream = Rx.run(input);
      for (let count = 0; count < 2000; count++) {
        const controller = new AbortController();
        const running = readers.pipeline(stream, controller.signal);
        if (count % 2) await turn();
        controller.abort();
        await assert.rejects(running, { name: 'AbortError' });
      }
      await until(() => input.open === 0);
      const listeners = output.listenerCount('unpipe');
      for (let count = 0; count < 20; count++) {
        const short = Rx.run(['a']);
        short.pipe(output, { end: false });
        await once(short, 'close');
      }
      assert.equal(output.listenerCount('unpipe'), listeners);
    },
    async 'it is the body of a request, and a server can refuse a request that it has read in part'() {
      const server = createServer(async (incoming, reply) => {
        const first = await Rx.takeNextValue(lines(incoming));
        reply.writeHead(400).end(`refused ${first}`);
      });
      await withServer(server, async port => {
        const outgoing = request({ port, host: '127.0.0.1', method: 'POST' });
        Rx.run(['one\n', 'two\n']).pipe(outgoing);
        assert.equal(await text((await once(outgoing, 'response'))[0]), 'refused one');
        const body = Rx.run([Buffer.from('three\n')]);
        assert.equal(
          await (await fetch(`http://127.0.0.1:${port}`, { method: 'POST', body, duplex: 'half' })).text(),
          'refused three',
        );
      });
    },
    async 'a TCP socket can still be written to after it was read to the end, or left early'() {
      for (const [limit, expected] of [
        [Infinity, 'a,b'],
        [1, 'a'],
      ]) {
        const server = net.createServer({ allowHalfOpen: true }, async socket =>
          socket.end(String(await Rx.toArray(lines(socket), { limit }))),
        );
        const answer = await withServer(server, port =>
          text(net.connect({ port, host: '127.0.0.1', allowHalfOpen: true }).end('a\nb\n')),
        );
        assert.equal(answer, expected);
      }
    },
    async "a Unix socket can still be written to after it was left, and a child's stdout is destroyed"() {
      const path = join(tmpdir(), `${randomUUID().slice(0, 8)}.sock`);
      const server = net.createServer(peer => peer.write('hello\n')).listen(path);
      await once(server, 'listening');
      const [client, accepted] = [net.connect(path), once(server, 'connection')];
      await Rx.takeNextValue(lines(client));
      client.end('answer');
      const heard = await text((await accepted)[0]);
      server.close();
      assert.equal(heard, 'answer');
      const child = spawn('sh', ['-c', 'echo hello; exec cat']);
      await Rx.takeNextValue(lines(child.stdout));
      const { destroyed } = child.stdout;
      child.kill();
      assert.ok(destroyed);
    },
    async 'the output of a child that has closed is still read'() {
      const child = spawn('echo', ['hello']);
      const output = lines(child.stdout);
      await once(child, 'close');
      assert.deepEqual(await Rx.toArray(output), ['hello']);
    },
    async 'a data listener that is prepended starts the flow, and Readable.toWeb throws'() {
      const seen = [];
      await once(
        Rx.run(source()).prependListener('data', value => seen.push(value)),
        'end',
      );
      assert.deepEqual(seen, ['a', 'b']);
      assert.throws(() => Readable.toWeb(Rx.run([])));
    },
    async 'a Response whose reader cancels during a read closes a silent source'() {
      const input = source('silent');
      const reader = new Response(Rx.transform(input, letter => Buffer.from(letter))).body.getReader();
      const reading = Promise.all([reader.read(), reader.read(), reader.read()]);
      await until(() => input.reads === 3);
      // Deno rejects the cancel of any iterable body, after it has closed the iterator.
      await Promise.allSettled([reader.cancel(), reading]);
      await until(() => input.open === 0);
      await turn();
    },
    async 'a stream that never got its turn is closed with the run, and says so to a later reader'() {
      let cancelled = false;
      const [node, web] = [new PassThrough(), new ReadableStream({ cancel: () => void (cancelled = true) })];
      await Rx.toArray(Rx.concat([[1, 2], Rx.transform(node, String), web]), { limit: 1 });
      assert.deepEqual([node.destroyed || node.readableFlowing, cancelled], [true, true]);
      await assert.rejects(Rx.toArray(web), /closed unread/);
    },
  };
  for (const [name, read] of Object.entries(readers)) {
    checks[`${name} gets the values and the error, and an abort closes a silent source`] = async () => {
      assert.equal(await read(Rx.run(source())), 'ab');
      await assert.rejects(read(Rx.run(source('error'))), thrown => thrown === error || thrown.cause === error);
      const [input, controller] = [source('silent'), new AbortController()];
      const reading = read(Rx.run(input), controller.signal);
      reading.catch(() => {});
      await until(() => input.reads === 3);
      controller.abort();
      // Node itself waits for the pending read of an iterable that it has wrapped, whoever made that.
      if (/returns it|Readable\.from/.test(name)) return;
      await assert.rejects(reading, { name: 'AbortError' });
      await until(() => input.open === 0);
    };
  }
  return checks;
}
