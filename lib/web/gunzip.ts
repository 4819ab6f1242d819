import { ignore } from '../base/promises.js';
import { Queue } from '../base/queue.js';
import type { Recipe } from '../engine/recipe.js';
import type { Values } from '../kit/generate.js';
import { Inlet } from '../kit/inlet.js';
import { type Chunk, nextChunk, unpackedWith } from '../records/chunks.js';
import { resolve } from '../stream/resolve.js';
import { GZIP } from '../text/formats.js';
import { Salvage } from './salvage.js';

/** A decompressor unpacks all that it is given at once, and this much can become a thousand times as large. */
const LONGEST_WRITE = 16 * 1024;

/** Unpacks input that starts with gzip's magic bytes, and passes any other input on. */
export const unpacked = (source: Recipe<Chunk>, attempted: string): Recipe<Chunk> =>
  unpackedWith(source, (rest, first) => gunzip(rest, first, attempted));

/**
 * Writes to the decompressor only while there is no output. With `pipeThrough`, Node would read far ahead. The output
 * is taken from it at once, because a stream that fails drops what it has queued.
 */
async function* gunzip(input: Inlet<Chunk>, first: Uint8Array, attempted: string): Values<Uint8Array> {
  const { scope } = input;
  const { readable, writable } = new DecompressionStream('gzip');
  const output = new Inlet<Uint8Array>(scope, resolve(attempted, readable));
  const writer = writable.getWriter();
  const salvage = new Salvage();
  const texts = new Queue<Uint8Array>();
  let isWriting = false;
  const hasNews = (): boolean => texts.length > 0 || output.ended;
  output.readInBackground(text => {
    salvage.addText(text);
    texts.push(text);
    scope.notify();
  });

  /** Yields the output that comes until `isOver` holds, or the output ends. */
  async function* outputUntil(isOver: () => boolean): AsyncGenerator<Uint8Array> {
    for (;;) {
      await scope.until(() => hasNews() || isOver());
      if (!texts.length) break;
      yield texts.shift();
    }
    if (!output.failed) return;
    yield* salvage.lostText();
    try {
      await output.wait();
    } catch (cause) {
      throw new Error(`${attempted}: its gzip data is truncated or damaged, or has more data after it`, { cause });
    }
  }

  function write(bytes: Uint8Array): void {
    isWriting = true;
    salvage.addPacked(bytes);
    // A failed write fails the output too. The bytes are copied, since the source may use its buffer again.
    writer.write(new Uint8Array(bytes)).then(() => {
      isWriting = false;
      scope.notify();
    }, ignore);
  }

  for (let chunk: Chunk | undefined = first; chunk; chunk = await nextChunk(input)) {
    for (const piece of piecesOf(chunk as Uint8Array)) {
      if (output.ended) {
        yield* outputUntil(() => true);
        throw new Error(`${attempted}: other data follows the gzip data`);
      }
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
