// A gzip file is a series of members, each with a header, compressed data and a trailer (RFC 1952). When zlib's gunzip
// meets a bad checksum or trailing junk, it drops good output from the same call. So this file reads the headers and
// trailers itself, and uses zlib only for the data. `salvage.ts` deals with damage in that.
import { Buffer } from 'node:buffer';
import type { Recipe } from '../../engine/recipe.js';
import type { Values } from '../../kit/generate.js';
import type { Inlet } from '../../kit/inlet.js';
import { NOTHING, withStep } from '../../kit/steps.js';
import { type Chunk, nextChunk, unpackedWith } from '../../records/chunks.js';
import { trailerFaults } from '../../records/split-chunks.js';
import { GZIP } from '../../text/formats.js';
import { COMMENT, DEFLATE, EXTRA, FILE_NAME, HEADER_CRC, HIGHEST_FLAGS } from '../../text/gzip-header.js';
import { asBuffer } from '../codecs.js';
import { codeOf, explain } from '../file-errors.js';
import { afterZeros } from '../zeros.js';
import { Inflater } from './inflater.js';
import { Salvage } from './salvage.js';

/** Whether an error says that gzip data is truncated or damaged, or has other data after it. */
export const isGzipFault = (error: unknown): boolean =>
  trailerFaults.has(error as object) || ['Z_BUF_ERROR', 'Z_DATA_ERROR'].includes(codeOf(error) ?? '');

/** Unpacks input that starts with gzip's magic bytes, and passes any other input on. */
export function unpacked(source: Recipe<Chunk>, attempted: string): Recipe<Buffer | string> {
  const chunks = unpackedWith(source, (rest, first) => new Members(rest, asBuffer(first), attempted).read());
  return withStep<Chunk, Buffer | string>(chunks, () => chunk => {
    if (!chunk.length) return NOTHING;
    return typeof chunk === 'string' ? chunk : asBuffer(chunk);
  });
}

class Members {
  readonly #input: Inlet<Chunk>;
  readonly #attempted: string;
  /** What is left of the latest chunk. */
  #bytes: Buffer;
  /** False between the end of one member's data and the start of the next one's. */
  #inData = true;

  constructor(input: Inlet<Chunk>, first: Buffer, attempted: string) {
    this.#input = input;
    this.#bytes = first;
    this.#attempted = attempted;
  }

  async *read(): Values<Buffer> {
    const { scope } = this.#input;
    const inflater = scope.hold(new Inflater(scope));
    do {
      await this.#skipHeader();
      this.#inData = true;
      const { checksum, length } = yield* this.#inflate(inflater);
      this.#inData = false;
      const trailer = await this.#take(8);
      if (trailer.readUInt32LE(0) !== checksum || trailer.readUInt32LE(4) !== length % 2 ** 32)
        this.#fail('Z_DATA_ERROR');
    } while (await this.#skipPadding());
  }

  async #skipHeader(): Promise<void> {
    for (const byte of GZIP)
      if ((await this.#take(1))[0] !== byte) this.#fail(undefined, 'other data follows the gzip data');
    const [method, flags] = await this.#take(8);
    if (method !== DEFLATE || flags > HIGHEST_FLAGS) this.#fail('Z_DATA_ERROR');
    if (flags & EXTRA) await this.#take((await this.#take(2)).readUInt16LE());
    if (flags & FILE_NAME) await this.#skipString();
    if (flags & COMMENT) await this.#skipString();
    if (flags & HEADER_CRC) await this.#take(2);
  }

  /** Skips a string of the header, which ends in a zero byte. */
  async #skipString(): Promise<void> {
    for (;;) {
      const [byte] = await this.#take(1);
      if (byte === 0) return;
    }
  }

  /** Yields the text of one member, and returns what its trailer should say. */
  async *#inflate(inflater: Inflater): AsyncGenerator<Buffer, { checksum: number; length: number }> {
    const salvage = new Salvage(inflater.writeLength);
    for (;;) {
      if (!(await this.#fill())) this.#fail('Z_BUF_ERROR');
      const packed = this.#bytes.subarray(0, inflater.writeLength);
      const { wantsBlockStart } = salvage;
      for await (const text of inflater.write(packed, wantsBlockStart)) {
        salvage.addText(text);
        yield text;
      }
      if (inflater.fault) {
        for (const text of salvage.lostText(packed)) yield asBuffer(text);
        throw explain(this.#attempted, inflater.fault);
      }
      const { taken } = inflater;
      this.#bytes = this.#bytes.subarray(taken);
      const hasStopped = taken < packed.length;
      if (hasStopped && !wantsBlockStart) break;
      salvage.addPacked(packed.subarray(0, taken));
      // If this was the last block, the next write finds that out.
      if (hasStopped) salvage.markBlockStart();
    }
    inflater.reset();
    return salvage;
  }

  /** Skips the zero bytes that some tools add after a member. Returns whether anything follows them. */
  async #skipPadding(): Promise<boolean> {
    while (await this.#fill()) {
      this.#bytes = afterZeros(this.#bytes);
      if (this.#bytes.length) return true;
    }
    return false;
  }

  /** Reads the next chunk if the latest is used up. Returns false at the end of the input. */
  async #fill(): Promise<boolean> {
    if (!this.#bytes.length)
      this.#bytes = asBuffer(((await nextChunk(this.#input)) as Uint8Array | undefined) ?? this.#bytes);
    return this.#bytes.length > 0;
  }

  async #take(length: number): Promise<Buffer> {
    const taken = Buffer.alloc(length);
    for (let filled = 0; filled < length;) {
      if (!(await this.#fill())) this.#fail('Z_BUF_ERROR');
      const copied = this.#bytes.copy(taken, filled);
      this.#bytes = this.#bytes.subarray(copied);
      filled += copied;
    }
    return taken;
  }

  #fail(code: string | undefined, message = 'bad gzip frame'): never {
    const error = explain(this.#attempted, Object.assign(new Error(message), { code }));
    if (!this.#inData) trailerFaults.add(error);
    throw error;
  }
}
