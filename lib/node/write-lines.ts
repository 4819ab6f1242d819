import { consume, type SinkOptions } from '../bridge/consume.js';
import { Batcher } from '../core/batcher.js';
import { expectBoolean, expectOptions, expectSignal, isFunction, refuse } from '../core/checks.js';
import { generate, type Values } from '../core/generate.js';
import { toJson } from '../core/json.js';
import { END } from '../core/marks.js';
import { handled, ignore } from '../core/promises.js';
import { resolve } from '../core/resolve.js';
import type { Scope } from '../core/scope.js';
import type { Source } from '../core/source.js';
import type { Destination } from './destination.js';
import { FileDestination } from './file-destination.js';
import { pathOf } from './paths.js';
import { WritableDestination } from './writable-destination.js';

/** A path, a file URL or a Node writable stream. */
export type LineOutput = string | URL | NodeJS.WritableStream;

/** Options of `writeLines` and `writeJsonLines`. */
export interface WriteOptions extends SinkOptions {
  /** Adds to the end of a file rather than replacing it, and leaves a writable stream open. Default: `false`. */
  append?: boolean;
}

/**
 * Writes each value as a line of UTF-8, and resolves once all is flushed. An existing file is replaced only on
 * success. A writable stream is ended, unless it is standard output or error.
 *
 * @example
 * await Node.writeLines(['one', 'two'], 'out.txt');
 * await Rx.toArray(Node.lines('out.txt')); // => ['one', 'two']
 */
export function writeLines(
  source: Source<string | number | bigint | boolean>,
  output: LineOutput,
  options: WriteOptions = {},
): Promise<void> {
  return write('writeLines', source, output, options, (value, line) => {
    if (typeof value === 'string') {
      return value.isWellFormed()
        ? value
        : refuse('writeLines', `line ${line}`, 'text with no lone surrogate', value.slice(0, 80));
    }
    if (['number', 'bigint', 'boolean'].includes(typeof value)) return String(value);
    return refuse('writeLines', `line ${line}`, 'text or a number (writeJsonLines takes other values)', value);
  });
}

/**
 * Writes each value as a line of JSON, as `writeLines` does.
 *
 * @example
 * await Node.writeJsonLines([{ id: 1 }], 'out.jsonl');
 * await Rx.toArray(Node.lines('out.jsonl')); // => ['{"id":1}']
 */
export function writeJsonLines(source: Source<unknown>, output: LineOutput, options: WriteOptions = {}): Promise<void> {
  return write('writeJsonLines', source, output, options, (value, line) => toJson('writeJsonLines', line, value));
}

function write<T>(
  name: string,
  source: Source<T>,
  output: LineOutput,
  options: WriteOptions,
  format: (value: T, line: number) => string,
): Promise<void> {
  const input = resolve(name, source);
  const path = pathOf(name, 'output', output);
  const stream = output as NodeJS.WritableStream;
  if (!path && !(isFunction(stream?.write) && isFunction(stream.end)))
    refuse(name, 'output', 'a path or a writable stream', output);
  expectOptions(name, options, { append: expectBoolean, signal: expectSignal });
  const { append = false, signal } = options;

  async function* writeAll(scope: Scope): Values<void> {
    const batches = new Batcher(scope, input, format);
    let gone = false;
    const onGone = (): void => {
      gone = true;
      scope.notify();
    };
    const destination = scope.hold<Destination>(
      path ? new FileDestination(name, path, append) : new WritableDestination(stream, append, onGone),
    );
    await destination.ready;
    for (let batch; (batch = await scope.until(() => (gone ? END : batches.poll()))) !== END;) {
      scope.throwIfStopped();
      const written = handled(destination.write(`${batch.join('\n')}\n`));
      batches.refill();
      if (!(await written)) return;
    }
    scope.throwIfStopped();
    yield destination.commit();
  }
  return consume(generate(writeAll), ignore, signal).then(ignore);
}
