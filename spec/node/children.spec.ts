// Node throws away the unread output of a child that exits. These specs read only after that moment.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { PassThrough } from 'node:stream';
import { text } from 'node:stream/consumers';
import test from 'ava';
import * as Rx from 'pullrx';
import * as Node from 'pullrx/node';
import * as Web from 'pullrx/web';
import { settle } from '../support/clock.js';

function shell(t, script, options = {}) {
  const child = spawn('sh', ['-c', script], options);
  t.teardown(() => child.stdio.forEach(stream => stream?.destroy()));
  return child;
}

const joined = async source => (await Rx.toArray(source)).join('');

/** More than is kept, in lines of 1,000 bytes. */
const FLOOD_LINES = 12_000;
const FLOOD = `yes ${'x'.repeat(999)} | head -n ${FLOOD_LINES}`;
const countOf = source => Rx.reduce(source, count => count + 1, 0);

const pipelines = {
  'an operator': output => Rx.transform(output, String),
  'a plain generator': output =>
    Rx.run(output, async function* (chunks) {
      yield* chunks;
    }),
  'a later input of concat': output => Rx.concat([[''], output]),
  share: output => Rx.share(output),
  'flatten of a list': output => Rx.flatten([output]),
  'flatMap of a list': output => Rx.flatMap([output], each => Node.lines(each)),
  'Node.lines': Node.lines,
  'Node.jsonLines': Node.jsonLines,
  'Web.lines': Web.lines,
  'Web.jsonLines': Web.jsonLines,
  'lines of a promise': output => Node.lines(Promise.resolve(output)),
};

for (const [name, make] of Object.entries(pipelines)) {
  test(`${name} has the output of a child that closed before it was read`, async t => {
    const child = shell(t, 'printf 1; printf 2 >&2; printf 3 >&3', { stdio: ['ignore', 'pipe', 'pipe', 'pipe'] });
    const outputs = child.stdio.slice(1).map(output => make(output));
    await once(child, 'close');
    t.deepEqual(await Promise.all(outputs.map(joined)), ['1', '2', '3']);
  });
}

test('output is kept as text if the stream has an encoding', async t => {
  const child = shell(t, 'printf é');
  const output = Rx.run(child.stdout.setEncoding('utf8'));
  await once(child, 'close');
  t.deepEqual(await Rx.toArray(output), ['é']);
});

test('output is kept in a program that has turned stack traces off', async t => {
  const { stackTraceLimit } = Error;
  t.teardown(() => (Error.stackTraceLimit = stackTraceLimit));
  Error.stackTraceLimit = 0;
  const child = shell(t, 'echo kept');
  const output = Node.lines(child.stdout);
  await once(child, 'close');
  t.deepEqual([await Rx.toArray(output), Error.stackTraceLimit], [['kept'], 0]);
});

test('a child with much to say waits for its reader', async t => {
  const child = shell(t, `echo started >&2; ${FLOOD}`);
  const output = Node.lines(child.stdout);
  await once(child.stderr, 'data');
  await settle();
  t.deepEqual([child.stdout.readableFlowing, child.exitCode], [null, null]);
  t.is(await countOf(output), FLOOD_LINES);
});

test('a process that the child left running is made to wait, and none of its output is lost', async t => {
  const child = shell(t, `${FLOOD} &`);
  const output = Node.lines(child.stdout);
  await once(child.stdout, 'pause');
  t.true(child.stdout.bytesRead < 9 * 2 ** 20);
  t.is(await countOf(output), FLOOD_LINES);
});

test('what was kept comes before what is written later, and leaving closes the pipe', async t => {
  const script = 'echo early; (read go <&3; echo late; read never <&3) &';
  const child = shell(t, script, { stdio: ['ignore', 'pipe', 'ignore', 'pipe'] });
  const output = Rx.tap(Node.lines(child.stdout), line => line === 'early' && child.stdio[3].write('go\n'));
  await once(child, 'exit');
  await settle();
  t.deepEqual([await Rx.toArray(Rx.take(output, 2)), child.stdout.destroyed], [['early', 'late'], true]);
});

test('a program that calls resume still discards the output, before or after the exit', async t => {
  const running = shell(t, FLOOD);
  const discarded = Node.lines(running.stdout);
  running.stdout.resume();
  await once(running, 'close');
  t.deepEqual(await Rx.toArray(discarded), []);

  const gone = shell(t, `${FLOOD} &`);
  Node.lines(gone.stdout);
  await once(gone.stdout, 'pause');
  gone.stdout.resume();
  await once(gone, 'close');
});

test('a pipeline that is never read takes nothing from a pipe, a listener or a loop', async t => {
  const consumers = [
    output => text(output.pipe(new PassThrough())),
    async output => String(await once(output, 'data')),
    output => text(output),
  ];
  for (const consume of consumers) {
    const child = shell(t, 'printf mine');
    Node.lines(child.stdout);
    const [heard] = await Promise.all([consume(child.stdout), once(child, 'close')]);
    t.is(heard, 'mine');
  }
});

test('a stream that is not the output of a child is left as it is', t => {
  const stream = new PassThrough();
  Node.lines(stream);
  t.deepEqual([stream.readableFlowing, stream.resume], [null, PassThrough.prototype.resume]);
});

test('a list of children keeps the output of those that close before their turn', async t => {
  const children = [shell(t, 'echo 1'), shell(t, 'echo 2')];
  const outputs = Rx.flatMap(children, child => Node.lines(child.stdout));
  await Promise.all(children.map(child => once(child, 'close')));
  t.is(await joined(outputs), '12');
});
