import { createGunzip } from 'node:zlib';
import type { Feed } from '../core/feed.js';
import { all, generate, type Values } from '../core/generate.js';
import { END, type End, WAIT, type Wait } from '../core/marks.js';
import type { Recipe } from '../core/recipe.js';
import type { Scope } from '../core/scope.js';
import { type Chunk, head, startsWith } from './chunks.js';
import { explain } from './file-errors.js';

const GZIP = [0x1f, 0x8b];

/** Unpacks input that starts with gzip's magic bytes, and passes any other input on. */
export function unpacked(input: Recipe<Chunk>, attempted: string): Recipe<Chunk> {
  return generate(
    async function* (scope): Values<Chunk> {
      const chunks = scope.open(input);
      const first = await head(scope, chunks, [GZIP]);
      if (first === END) return;
      if (typeof first !== 'string' && startsWith(first, GZIP)) return yield* inflate(scope, first, chunks, attempted);
      yield first;
      yield all(chunks);
    },
    [input],
  );
}

// Driven by hand rather than piped: a pipe drops the output that is still buffered when an error comes.
async function* inflate(scope: Scope, first: Chunk, rest: Feed<Chunk>, attempted: string): Values<Chunk> {
  const gunzip = createGunzip({ chunkSize: 64 * 1024 });
  scope.hold({ close: () => void gunzip.destroy() });
  let fault: Error | undefined;
  let finished = false;
  let hungry = false;
  const noting = (note: (error?: unknown) => unknown) => (error?: unknown) => {
    note(error);
    scope.notify();
  };
  gunzip.on('readable', scope.notify);
  gunzip.on(
    'end',
    noting(() => (finished = true)),
  );
  gunzip.on(
    'error',
    noting(error => (fault = explain(attempted, error))),
  );
  const output = (): Chunk | End | Wait => {
    const bytes: Chunk | null = gunzip.read();
    if (bytes) return bytes;
    if (fault) throw fault;
    return finished || hungry ? END : WAIT;
  };

  let offered = 0;
  for (let chunk: Chunk | End = first; ; chunk = await scope.next(rest)) {
    hungry = false;
    if (chunk === END) gunzip.end();
    else
      gunzip.write(
        chunk,
        noting(error => (hungry = !error)),
      );
    yield all({ poll: output });
    if (chunk === END) return;
    offered += chunk.length;
    // zlib stops, without a word, at a zero byte after the gzip data. Only padding may follow that.
    const unused = offered - gunzip.bytesWritten;
    if (unused > 0) return await expectPadding(scope, chunk.slice(-unused), rest, attempted);
  }
}

async function expectPadding(scope: Scope, first: Chunk, rest: Feed<Chunk>, attempted: string): Promise<void> {
  for (let chunk: Chunk | End = first; chunk !== END; chunk = await scope.next(rest)) {
    if ((chunk as Buffer).some(byte => byte !== 0)) throw new Error(`${attempted}: other data follows the gzip data`);
  }
}
