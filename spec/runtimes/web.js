// The main entry and pullrx/web, checked with nothing but what every runtime has. So this imports nothing of Node's.
import * as Rx from 'pullrx';
import { jsonLines, lines, serverEvents, toReadableStream, toServerEvents } from 'pullrx/web';

function expectSame(actual, expected) {
  const [got, wanted] = [JSON.stringify(actual), JSON.stringify(expected)];
  if (got !== wanted) throw new Error(`expected ${wanted.slice(0, 200)}, got ${got?.slice(0, 200)}`);
}

const bytesOf = text => new TextEncoder().encode(text);
const joined = parts => Uint8Array.from(parts.flatMap(part => [...part]));
const oneByOne = bytes => Array.from(bytes, byte => Uint8Array.of(byte));
const numbered = length => Array.from({ length }, (_, index) => `é ${index}`);

async function gzip(text) {
  const packed = new Blob([text]).stream().pipeThrough(new CompressionStream('gzip'));
  return new Uint8Array(await new Response(packed).arrayBuffer());
}

/** Gives `values`, then goes silent. `waiting` resolves at the read that gets no answer, and `closed` at the close. */
function silent(...values) {
  const [waiting, closed] = [deferred(), deferred()];
  const iterator = {
    async next() {
      if (values.length) return { value: values.shift(), done: false };
      waiting.resolve();
      return new Promise(() => {});
    },
    async return() {
      closed.resolve();
      return { done: true };
    },
  };
  return { waiting: waiting.promise, closed: closed.promise, [Symbol.asyncIterator]: () => iterator };
}

function deferred() {
  const result = {};
  result.promise = new Promise(resolve => (result.resolve = resolve));
  return result;
}

/** The bytes of `parts` in one chunk, in a chunk for each part, and one by one. */
const cuttings = parts => [[joined(parts)], parts, oneByOne(joined(parts))];

/** Runtimes differ on odd input, so this takes either all the lines or an error that fits. It says which it was. */
async function allOrError(reading, expected, pattern) {
  let all;
  try {
    all = await Rx.toArray(reading);
  } catch (error) {
    if (!pattern.test(error.message)) throw error;
    return 'an error';
  }
  expectSame(all, expected);
  return 'all the lines';
}

async function readOddGzip(parts, expected) {
  const outcomes = [];
  for (const chunks of cuttings(parts)) outcomes.push(await allOrError(lines(chunks), expected, /gzip data/));
  return new Set(outcomes).size === 1 ? outcomes[0] : `whole, by part and by byte: ${outcomes.join(', ')}`;
}

/** A check may return a remark on what this runtime does, to be printed. */
export const webChecks = {
  async 'timers, concurrency and timeouts work'() {
    const ticks = Rx.From.count({ amount: 3, interval: 2 });
    expectSame(await Rx.toArray(Rx.transformConcurrent(ticks, async n => n * 2, { concurrency: 2 })), [0, 2, 4]);
    const source = silent();
    expectSame(await Rx.toArray(Rx.timeout(source, 2)).catch(error => error.name), 'TimeoutError');
    await source.closed;
  },
  async 'a long run pauses, so that a timer can stop it'() {
    const controller = new AbortController();
    setTimeout(() => controller.abort('stopped by the timer'), 30);
    const running = Rx.forEach(Rx.From.count({ amount: 5e8 }), () => {}, { signal: controller.signal });
    expectSame(await running.then(() => 'never paused').catch(reason => reason), 'stopped by the timer');
  },
  async 'From.defer opens afresh for each run, and a stop aborts its signal while it is opening'() {
    let runs = 0;
    const counted = Rx.From.defer(async () => [++runs]);
    expectSame([await Rx.toArray(counted), await Rx.toArray(counted)], [[1], [2]]);
    const opened = deferred();
    const stuck = Rx.From.defer(({ signal }) => {
      opened.resolve(signal);
      return lines(new Promise((_, reject) => signal.addEventListener('abort', () => reject(signal.reason))));
    });
    const unsubscribe = stuck.onValue(() => {});
    const signal = await opened.promise;
    const aborted = new Promise(resolve => signal.addEventListener('abort', resolve));
    unsubscribe();
    await aborted;
  },
  async 'share with linger keeps the run for a reader who comes back, and closes it when none does'() {
    const source = silent(1, 2);
    const shared = Rx.share(source, { linger: 50 });
    expectSame([await Rx.takeNextValue(shared), await Rx.takeNextValue(shared)], [1, 2]);
    await source.closed;
  },
  async 'lines reads a response, a request, a Blob and bytes one by one'() {
    const text = '\uFEFFone\r\ntwö\r😀\n';
    const request = new Request('http://127.0.0.1/', { method: 'POST', body: text });
    for (const input of [new Response(text), request, new Blob([text]), oneByOne(bytesOf(text))])
      expectSame(await Rx.toArray(lines(input)), ['one', 'twö', '😀']);
    expectSame(await Rx.toArray(jsonLines(new Response('{"id":1}\n\n2'))), [{ id: 1 }, 2]);
  },
  async 'lines reads UTF-16, and names a line that does not decode'() {
    expectSame(await Rx.toArray(lines(Uint8Array.of(0xff, 0xfe, 0xe9, 0, 10, 0, 0x61, 0))), ['é', 'a']);
    const error = await Rx.toArray(lines(Uint8Array.of(0x61, 10, 0xff, 10))).catch(error => error);
    expectSame(/line \d+/.exec(error.message), ['line 2']);
  },
  async 'a legacy encoding is read rightly or refused'() {
    const samples = [
      ['windows-1252', [0x80, 0xe9], '€é'],
      ['shift_jis', [0x93, 0xfa, 0x95, 0x5c], '日表'],
      ['euc-kr', [0xc7, 0xd1, 0x8c, 0x63], '한똠'],
      ['big5', [0xa4, 0xa4, 0x87, 0x40], '中䏰'],
    ];
    const refused = [];
    for (const [encoding, bytes, text] of samples) {
      const outcome = await allOrError(lines(Uint8Array.from(bytes), { encoding }), [text], /misreads/);
      if (outcome === 'an error') refused.push(encoding);
    }
    return `refused: ${refused.join(', ') || 'none'}`;
  },
  async 'a reader who leaves lines cancels the body, plain or packed'() {
    for (const bytes of [bytesOf('first\n'), (await gzip('first\n')).slice(0, -8)]) {
      const cancelled = deferred();
      const body = new ReadableStream({ start: controller => controller.enqueue(bytes), cancel: cancelled.resolve });
      expectSame(await Rx.takeNextValue(lines(new Response(body))), 'first');
      await cancelled.promise;
    }
  },
  async 'lines reads gzip, however it is cut'() {
    const many = numbered(50_000);
    expectSame(await Rx.toArray(lines(new Response(await gzip(many.join('\n'))))), many);
    expectSame(await Rx.toArray(lines(oneByOne(await gzip('one\ntwo')))), ['one', 'two']);
  },
  async 'gzip that is truncated or damaged is an error'() {
    const whole = await gzip(numbered(100).join('\n'));
    const damaged = whole.map((byte, index) => (index === whole.length - 6 ? ~byte : byte));
    for (const bytes of [whole.slice(0, 50), whole.slice(0, -8), whole.slice(0, -1), damaged])
      for (const chunks of [[bytes], oneByOne(bytes)])
        expectSame(await allOrError(lines(chunks), numbered(100), /gzip data/), 'an error');
  },
  async 'gzip of two members gives all the lines or an error'() {
    return readOddGzip([await gzip('one\n'), await gzip('two\n')], ['one', 'two']);
  },
  async 'gzip with junk after it gives all the lines or an error'() {
    return readOddGzip([await gzip('one\ntwo'), bytesOf('junk')], ['one', 'two']);
  },
  async 'gzip with zeros between two members gives all the lines or an error'() {
    return readOddGzip([await gzip('one\n'), new Uint8Array(4), await gzip('two\n')], ['one', 'two']);
  },
  async 'serverEvents reads events, however they are cut'() {
    const parts = [
      bytesOf('\uFEFFid: 1\r\nevent: x\rdata: 😀\ndata: '),
      Uint8Array.of(0xe2, 0x82),
      bytesOf('\n\ndata: b'),
    ];
    for (const chunks of cuttings(parts))
      expectSame(await Rx.toArray(serverEvents(chunks)), [{ event: 'x', data: '😀\n\uFFFD', id: '1' }]);
  },
  async 'toServerEvents makes a response that serverEvents reads back'() {
    const response = new Response(toReadableStream(toServerEvents(['a\nb', { data: 'c', event: 'x', id: 7 }])));
    expectSame(await Rx.toArray(serverEvents(response)), [
      { event: 'message', data: 'a\nb' },
      { event: 'x', data: 'c', id: '7' },
    ]);
  },
  async 'toServerEvents sends heartbeats while its source is silent'() {
    const source = silent('a');
    const texts = await Rx.toArray(toServerEvents(source, { heartbeat: 2 }), { limit: 3 });
    expectSame(texts, ['data: a\n\n', ':\n\n', ':\n\n']);
    await source.closed;
  },
  async 'cancelling toReadableStream during a read closes a silent source, also as the body of a response'() {
    for (const wrap of [stream => stream, stream => new Response(stream).body]) {
      const source = silent('a');
      const reader = wrap(toReadableStream(source)).getReader();
      expectSame([...(await reader.read()).value], [0x61]);
      const pending = reader.read();
      await source.waiting;
      await reader.cancel();
      await source.closed;
      expectSame((await pending).done, true);
    }
  },
  async "a source's error fails the response that toReadableStream feeds"() {
    async function* failing() {
      yield 'a';
      throw new Error('broken');
    }
    expectSame(await new Response(toReadableStream(failing())).text().catch(error => error.message), 'broken');
  },
};
