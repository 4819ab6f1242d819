import { operate, type Values } from '../kit/generate.js';
import type { Inlet } from '../kit/inlet.js';
import { toChunk } from '../records/chunks.js';
import type { Source } from '../stream/source.js';
import { isBytes } from '../text/bytes.js';

/** `Uint8Array<ArrayBuffer>`, which the DOM's types ask for, in a form that TypeScript 5.4 can read too. */
type Bytes = ReturnType<Uint8Array['slice']>;

const NAME = 'toReadableStream';

/**
 * A Web stream of the bytes of `source`, as for `new Response`. Text is encoded as UTF-8. The run starts at the first
 * read, takes one value for each read, and stops when the stream is cancelled.
 *
 * @example
 * await new Response(Web.toReadableStream(['one ', 'two'])).text(); // => 'one two'
 */
export function toReadableStream(source: Source<string | Uint8Array | ArrayBuffer>): ReadableStream<Bytes> {
  // As sources, a string would give a chunk for each character, and bytes would give numbers.
  const chunks: Source<unknown> = typeof source === 'string' || isBytes(source) ? [source] : source;
  const iterator = operate(NAME, chunks, encode)[Symbol.asyncIterator]();
  let isCancelled = false;
  return new ReadableStream<Bytes>(
    {
      async pull(controller) {
        const next = await iterator.next();
        if (isCancelled) return;
        if (next.done) controller.close();
        else controller.enqueue(next.value as Bytes);
      },
      async cancel() {
        isCancelled = true;
        await iterator.return!();
      },
    },
    { highWaterMark: 0 },
  );
}

async function* encode(input: Inlet<unknown>): Values<Uint8Array> {
  const encoder = new TextEncoder();
  // The first half of a character such as an emoji, if the latest text ended between the two halves.
  let half = '';
  for await (const value of input) {
    const chunk = toChunk(NAME, value);
    if (typeof chunk === 'string') {
      const text = half + chunk;
      const end = endsInHalf(text) ? text.length - 1 : text.length;
      half = text.slice(end);
      if (end > 0) yield encoder.encode(text.slice(0, end));
    } else if (chunk.length) {
      if (half) yield encoder.encode(half);
      half = '';
      yield chunk;
    }
  }
  if (half) yield encoder.encode(half);
}

const endsInHalf = (text: string): boolean => /[\uD800-\uDBFF]/.test(text.slice(-1));
