import { isAscii } from 'node:buffer';
import { open } from 'node:fs/promises';

const READ = 512 * 1024;
const BLOCK = 6144;

/**
 * Shows how quick `for await` over lines can be at all. It reads and splits in the sizes that pullrx uses, but takes
 * only ASCII with LF after each line, and cannot be stopped.
 */
export class BareLines {
  #chunks;
  #texts = [].values();
  #lines = [];
  #index = 0;

  constructor(path) {
    this.#chunks = chunksOf(path);
  }

  [Symbol.asyncIterator]() {
    return this;
  }

  next() {
    if (this.#index === this.#lines.length) return this.#nextBlock();
    return Promise.resolve({ value: this.#lines[this.#index++], done: false });
  }

  #nextBlock() {
    const { value, done } = this.#texts.next();
    if (done) return this.#nextChunk();
    this.#lines = value.split('\n');
    this.#index = 0;
    return this.next();
  }

  async #nextChunk() {
    const result = await this.#chunks.next();
    if (result.done) return result;
    this.#texts = result.value;
    return this.next();
  }
}

/** For each read, the texts of its blocks. The next read starts at the line that this one cut. */
async function* chunksOf(path) {
  const file = await open(path);
  const buffers = [Buffer.allocUnsafeSlow(READ), Buffer.allocUnsafeSlow(READ)];
  const readAt = position => file.read(buffers.reverse()[0], 0, READ, position);
  for (let position = 0, reading = readAt(0); ;) {
    const { buffer, bytesRead } = await reading;
    if (!bytesRead) return await file.close();
    const bytes = buffer.subarray(0, buffer.lastIndexOf(10, bytesRead - 1) + 1);
    if (!isAscii(bytes)) throw new Error(`${path} is not ASCII`);
    position += bytes.length;
    reading = readAt(position);
    yield textsOf(bytes);
  }
}

function* textsOf(bytes) {
  for (let start = 0; start < bytes.length;) {
    const end = bytes.lastIndexOf(10, start + BLOCK);
    yield bytes.toString('latin1', start, end);
    start = end + 1;
  }
}
