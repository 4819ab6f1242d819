import { Buffer } from 'node:buffer';
import { fstatSync, ReadStream, statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { handled, ignore } from '../../base/promises.js';
import type { Recipe } from '../../engine/recipe.js';
import { generate, type Values } from '../../kit/generate.js';
import type { Scope } from '../../kit/scope.js';
import { explain } from '../file-errors.js';
import { registerRead } from '../own-appends.js';
import type { Gauge } from './gauge.js';
import { ReadLength } from './read-length.js';

/** The bytes of a file, read afresh for each run. The next chunk is fetched while the reader works on this one. */
export function fileChunks(name: string, path: string, gauge?: Gauge): Recipe<Uint8Array> {
  return generate(undefined, async function* (scope): Values<Uint8Array> {
    const opening = open(path, 'r');
    // True for a pipe or a terminal, and until the type of the file is known.
    let mayBlock = true;
    scope.hold({
      close() {
        const closing = opening.then(file => file.close(), ignore);
        if (!mayBlock) return closing;
        // Closing waits for a pending read, which on a pipe or a terminal may never finish. So nobody waits for it.
        handled(closing);
        return undefined;
      },
    });
    const readLength = scope.hold(new ReadLength());
    try {
      const file = await opening;
      const stats = await file.stat();
      mayBlock = !stats.isFile();
      if (gauge && !mayBlock) gauge.total = stats.size;
      // One buffer is filled while the reader works on the other.
      const buffers: Buffer[] = [Buffer.alloc(0), Buffer.alloc(0)];
      let position = 0;
      let end = Infinity;
      const stopAt = (limit: number): void => {
        end = Math.min(end, limit);
      };
      scope.hold(registerRead(stats, stopAt));
      const read = (): Promise<{ buffer: Buffer; bytesRead: number }> => {
        scope.throwIfStopped();
        buffers.reverse();
        const length = readLength.next();
        if (buffers[0].length !== length) buffers[0] = Buffer.allocUnsafeSlow(length);
        return handled(file.read(buffers[0], 0, length, null));
      };
      let ahead: ReturnType<typeof read> | undefined;
      for (;;) {
        const { buffer, bytesRead } = await (ahead ?? read());
        readLength.record(bytesRead);
        const length = Math.min(bytesRead, end - position);
        if (length <= 0) return;
        position += length;
        if (gauge) gauge.bytes = position;
        ahead = mayBlock ? undefined : read();
        yield buffer.subarray(0, length);
      }
    } catch (error) {
      throw explain(`${name}: cannot read ${path}`, error);
    }
  });
}

/** If `input` is an `fs.ReadStream`, makes it stop where this process begins to append, as `fileChunks` does. */
export function limitFileStream(scope: Scope, input: unknown): void {
  if (!(input instanceof ReadStream) || input.destroyed) return;
  const stream = input as ReadStream & { fd: number | null; end: number };
  const stats = stream.fd === null ? statSync(stream.path, { throwIfNoEntry: false }) : fstatSync(stream.fd);
  const stopAt = (size: number): void => {
    stream.end = Math.min(stream.end, size - 1);
  };
  if (stats) scope.hold(registerRead(stats, stopAt));
}
