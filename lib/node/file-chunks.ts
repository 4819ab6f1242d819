import { Buffer } from 'node:buffer';
import { open } from 'node:fs/promises';
import { generate, type Values } from '../core/generate.js';
import { handled, ignore } from '../core/promises.js';
import type { Recipe } from '../core/recipe.js';
import { explain } from './file-errors.js';

// Large reads save trips to the thread pool, and small chunks decode into strings that are cheap to collect.
const READ_SIZE = 512 * 1024;
const CHUNK_SIZE = 32 * 1024;

/** The bytes of a file, read afresh for each run. The next chunk is fetched while the reader works on this one. */
export function fileChunks(name: string, path: string): Recipe<Uint8Array> {
  return generate(async function* (scope): Values<Uint8Array> {
    const opening = open(path, 'r');
    let mayBlock = true;
    scope.hold({
      close() {
        const closing = opening.then(file => file.close(), ignore);
        // Closing waits for a read that is under way, which on a pipe or a terminal may never finish.
        return mayBlock ? void handled(closing) : closing;
      },
    });
    try {
      const file = await opening;
      const stats = await file.stat();
      mayBlock = !stats.isFile();
      const size = stats.size > READ_SIZE ? READ_SIZE : CHUNK_SIZE * 2;
      // Two buffers take turns: the reader has finished with one by the time it asks for the other.
      const buffers = [Buffer.allocUnsafeSlow(size), Buffer.allocUnsafeSlow(size)];
      const read = (): Promise<{ buffer: Buffer; bytesRead: number }> => {
        scope.throwIfStopped();
        return handled(file.read(buffers.reverse()[0], 0, size, null));
      };
      for (let ahead; ;) {
        const { buffer, bytesRead } = await (ahead ?? read());
        if (!bytesRead) return;
        ahead = mayBlock ? undefined : read();
        for (let at = 0; at < bytesRead; at += CHUNK_SIZE)
          yield buffer.subarray(at, Math.min(at + CHUNK_SIZE, bytesRead));
      }
    } catch (error) {
      throw explain(`${name}: cannot read ${path}`, error);
    }
  });
}
