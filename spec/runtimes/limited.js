// What holds on a Node that has no process.getBuiltinModule: 21, and 22.0 to 22.2.
import assert from 'node:assert/strict';
import { AsyncLocalStorage } from 'node:async_hooks';
import { Duplex, PassThrough, Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';

const turn = () => new Promise(resolve => setImmediate(resolve));

export const limitedChecks = Rx => ({
  async 'the main entry works, and reads Node and Web streams'() {
    const ticks = Rx.From.count({ amount: 2, interval: 1 });
    const all = Rx.concat([ticks, Readable.from(['node']), ReadableStream.from(['web'])]);
    assert.deepEqual(await Rx.toArray(all), [0, 1, 'node', 'web']);
  },
  async 'using a stream as a Node stream is an error that names Readable.from, which works'() {
    const stream = Rx.run(['a', 'b']);
    const expected = /Node 20\.19, 22\.3 and later\. Use Readable\.from\(stream\)/;
    assert.throws(() => stream.on('data', turn), expected);
    assert.throws(() => stream.once('end', turn), expected);
    assert.throws(() => stream.pipe(new PassThrough()), expected);
    await assert.rejects(pipeline(stream, new PassThrough()), expected);
    assert.equal(await pipeline(Readable.from(stream), new PassThrough(), text), 'ab');
  },
  async 'a stream is the body of a Response, which can be cancelled during a read'() {
    assert.equal(await new Response(Rx.run([Buffer.from('a')])).text(), 'a');
    const reader = new Response(Rx.manual()).body.getReader();
    const pending = reader.read();
    await turn();
    await Promise.all([reader.cancel(), pending]);
    await turn();
  },
  async 'a reader who leaves destroys both sides of a duplex'() {
    const duplex = new Duplex({ read() {}, write() {} });
    duplex.push('a');
    await Rx.takeNextValue(duplex);
    assert.ok(duplex.destroyed);
  },
  async "a sink's callback can run in the async context of whoever sets the value"() {
    const [storage, source] = [new AsyncLocalStorage(), Rx.manual()];
    const contexts = Rx.transform(source, () => storage.getStore());
    const context = storage.run('reader', () => Rx.takeNextValue(contexts));
    storage.run('setter', () => source.set(1));
    assert.equal(await context, 'setter');
  },
});
