// A gzip file is a series of members, each with a header, compressed data and a trailer (RFC 1952). When zlib's gunzip
// meets a bad checksum or trailing junk, it drops good output from the same call. So this file reads the headers and
// trailers itself, and uses zlib only for the data.
import { Buffer } from 'node:buffer';
import { createInflateRaw } from 'node:zlib';
import type { Recipe } from '../../engine/recipe.js';
import type { Values } from '../../kit/generate.js';
import type { Inlet } from '../../kit/inlet.js';
import { withStep } from '../../kit/steps.js';
import { type Chunk, nextChunk, unpackedWith } from '../../lines/chunks.js';
import { trailerFaults } from '../../lines/split-chunks.js';
import { GZIP } from '../../text/formats.js';
import { asBuffer } from '../codecs.js';
import { codeOf, explain } from '../file-errors.js';
import { afterZeros } from '../zeros.js';
import { crc32 } from './crc32.js';

// The flags that say which optional fields a header has.
const HEADER_CRC = 2;
const EXTRA = 4;
const FILE_NAME = 8;
const COMMENT = 16;
const HIGHEST_FLAGS = 31;

/** The only compression method that gzip defines. */
const DEFLATE = 8;

/** Whether an error says that gzip data is truncated or damaged, or has other data after it. */
export const isGzipFault = (error: unknown): boolean =>
  trailerFaults.has(error as object) || ['Z_BUF_ERROR', 'Z_DATA_ERROR'].includes(codeOf(error) ?? '');

/** Unpacks input that starts with gzip's magic bytes, and passes any other input on. */
export function unpacked(source: Recipe<Chunk>, attempted: string): Recipe<Buffer | string> {
  const chunks = unpackedWith(source, (rest, first) => new Members(rest, asBuffer(first), attempted).read());
  return withStep<Chunk, Buffer | string>(chunks, () => chunk => (typeof chunk === 'string' ? chunk : asBuffer(chunk)));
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
    do {
      await this.#skipHeader();
      this.#inData = true;
      let checksum = 0;
      let length = 0;
      for await (const bytes of this.#inflate()) {
        checksum = crc32(bytes, checksum);
        length += bytes.length;
        yield bytes;
      }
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

  async *#inflate(): AsyncGenerator<Buffer> {
    const { scope } = this.#input;
    const inflater = createInflateRaw({ chunkSize: 64 * 1024 });
    const held = scope.hold({
      close() {
        inflater.destroy();
      },
    });
    let fault: Error | undefined;
    inflater.on('readable', scope.notify).on('error', error => {
      fault = explain(this.#attempted, error);
      scope.notify();
    });
    // The inflater leaves input unused only when it has reached the end of the member's data.
    do {
      if (!(await this.#fill())) this.#fail('Z_BUF_ERROR');
      const before = inflater.bytesWritten;
      let written = false;
      inflater.write(this.#bytes, error => {
        written = !error;
        scope.notify();
      });
      for (;;) {
        let output: Buffer | null = null;
        await scope.until(() => {
          output = inflater.read();
          return output !== null || written || fault !== undefined;
        });
        if (!output) break;
        yield output;
      }
      if (fault) throw fault;
      this.#bytes = this.#bytes.subarray(inflater.bytesWritten - before);
    } while (!this.#bytes.length);
    scope.dismiss(held);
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
