import { ignore } from '../base/promises.js';
import type { Recipe } from '../engine/recipe.js';
import type { Values } from '../kit/generate.js';
import { Inlet } from '../kit/inlet.js';
import { type Chunk, nextChunk, unpackedWith } from '../lines/chunks.js';
import { resolve } from '../stream/resolve.js';
import { GZIP } from '../text/formats.js';

/** A decompressor unpacks all that it is given at once, and this much can become a thousand times as large. */
const LONGEST_WRITE = 16 * 1024;

/** Unpacks input that starts with gzip's magic bytes, and passes any other input on. */
export const unpacked = (source: Recipe<Chunk>, attempted: string): Recipe<Chunk> =>
  unpackedWith(source, (rest, first) => gunzip(rest, first, attempted));

/** Writes to the decompressor only while it has no output. With `pipeThrough`, Node would read far ahead. */
async function* gunzip(input: Inlet<Chunk>, first: Uint8Array, attempted: string): Values<Uint8Array> {
  const { scope } = input;
  const { readable, writable } = new DecompressionStream('gzip');
  const output = new Inlet<Uint8Array>(scope, resolve(attempted, readable));
  const writer = writable.getWriter();
  let isWriting = false;
  const hasNews = (): boolean => output.ready() || output.ended;

  /** Yields the output that comes until `isOver` holds, or the output ends. */
  async function* outputUntil(isOver: () => boolean): AsyncGenerator<Uint8Array> {
    for (;;) {
      await scope.until(() => hasNews() || isOver());
      if (!hasNews()) return;
      try {
        if (!(await output.wait())) return;
      } catch (cause) {
        const fault = 'its gzip data is truncated or damaged, or has more data after it';
        throw new Error(`${attempted}: ${fault}`, { cause });
      }
      yield output.take();
    }
  }

  function write(bytes: Uint8Array): void {
    isWriting = true;
    // A failed write fails the output too. The bytes are copied, since the source may use its buffer again.
    writer.write(new Uint8Array(bytes)).then(() => {
      isWriting = false;
      scope.notify();
    }, ignore);
  }

  for (let chunk: Chunk | undefined = first; chunk; chunk = await nextChunk(input)) {
    for (const piece of piecesOf(chunk as Uint8Array)) {
      if (output.ended) throw new Error(`${attempted}: other data follows the gzip data`);
      write(piece);
      yield* outputUntil(() => !isWriting);
    }
    yield* outputUntil(() => input.ready() || input.ended);
  }
  writer.close().catch(ignore);
  yield* outputUntil(() => false);
}

/**
 * Cuts `bytes` into writes. If zeros follow a member, Node 20 drops the rest of that write with no error. So a new
 * write starts wherever a member might, after a zero.
 */
function* piecesOf(bytes: Uint8Array): Generator<Uint8Array> {
  for (let start = 0; start < bytes.length;) {
    const longest = bytes.subarray(start, start + LONGEST_WRITE);
    let end = longest.indexOf(GZIP[0], 1);
    while (end > 0 && longest[end - 1] !== 0) end = longest.indexOf(GZIP[0], end + 1);
    const piece = end > 0 ? longest.subarray(0, end) : longest;
    start += piece.length;
    yield piece;
  }
}
