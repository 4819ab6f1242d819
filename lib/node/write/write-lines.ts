import { createWriteStream, fstatSync } from 'node:fs';
import { expectBoolean, expectOptions, expectSignal, isFunction, refuse } from '../../base/checks.js';
import { toJson } from '../../base/json.js';
import { attempt, type Closing, ignore } from '../../base/promises.js';
import { consume, type SinkOptions } from '../../bridge/consume.js';
import { generate, type Values } from '../../kit/generate.js';
import { Inlet } from '../../kit/inlet.js';
import type { Scope } from '../../kit/scope.js';
import { Batcher } from '../../sinks/batcher.js';
import { resolve } from '../../stream/resolve.js';
import type { Source } from '../../stream/source.js';
import { explain } from '../file-errors.js';
import { pathOf } from '../path-of.js';
import type { Destination } from './destination.js';
import { FileDestination } from './file-destination.js';
import { linkTarget } from './link-target.js';
import { stringifierWithBigInts } from './stringifier-with-big-ints.js';
import { WebDestination, webStreamOf } from './web-destination.js';
import { WritableDestination } from './writable-destination.js';

/** A Web `WritableStream` of bytes, described by its shape so that the DOM's type and Node's both fit. */
interface WebWritable {
  getWriter(): { write(bytes: never): Promise<void> };
}

/** A path, a file URL, a Node writable stream, or a Web `WritableStream` or `TransformStream` of bytes. */
export type LineOutput = string | URL | NodeJS.WritableStream | WebWritable | { readonly writable: WebWritable };

/** Options of `writeLines` and `writeJsonLines`. */
export interface WriteOptions extends SinkOptions {
  /** Adds to the end of a file rather than replacing it, and leaves a writable stream open. Default: `false`. */
  append?: boolean | undefined;
}

/**
 * Writes each value as a line of UTF-8, and resolves once all is flushed. An existing file is replaced only on
 * success, and a path that ends in `.gz` gets gzip. A writable stream is ended, unless it is standard output or error.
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
      if (value.isWellFormed()) return value;
      return refuse('writeLines', `line ${line}`, 'text with no lone surrogate', value.slice(0, 80));
    }
    if (['number', 'bigint', 'boolean'].includes(typeof value)) return String(value);
    return refuse('writeLines', `line ${line}`, 'text or a number (writeJsonLines takes other values)', value);
  });
}

/**
 * Writes each value as a line of JSON, as `writeLines` does. A `bigint` is written as bare digits.
 *
 * @example
 * await Node.writeJsonLines([{ id: 1 }], 'out.jsonl');
 * await Rx.toArray(Node.lines('out.jsonl')); // => ['{"id":1}']
 */
export function writeJsonLines(source: Source<unknown>, output: LineOutput, options: WriteOptions = {}): Promise<void> {
  const stringify = stringifierWithBigInts();
  return write('writeJsonLines', source, output, options, (value, line) =>
    toJson('writeJsonLines', line, value, stringify),
  );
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
  const isNodeStream = isFunction(stream?.write) && isFunction(stream.end);
  const webStream = webStreamOf(output);
  if (!path && !isNodeStream && !webStream) refuse(name, 'output', 'a path or a writable stream', output);
  expectOptions(name, options, { append: expectBoolean, signal: expectSignal });
  const { append = false, signal } = options;

  function openDestination(onGone: () => void): Destination {
    if (path) return destinationAt(name, path, append, onGone);
    if (isNodeStream) return new WritableDestination(stream, append, onGone);
    return new WebDestination(webStream!, append, onGone);
  }

  let closing: Closing;

  async function* writeAll(scope: Scope): Values<void> {
    let gone = false;
    const onGone = (): void => {
      gone = true;
      scope.notify();
    };
    const batches = new Batcher(new Inlet(scope, input), format);
    const destination = openDestination(onGone);
    scope.hold({
      close() {
        closing = attempt(() => destination.close());
        return closing;
      },
    });
    await destination.ready;
    await batches.writeAll(
      batch => destination.write(`${batch.join('\n')}\n`),
      () => gone,
    );
    scope.throwIfStopped();
    yield destination.commit();
  }
  // An abort waits only briefly for the source to close, but a half-written file is always gone when this rejects.
  const fileClosed = (): unknown => (path ? closing?.catch(ignore) : undefined);
  return consume(generate(name, writeAll, [input]), ignore, signal)
    .then(ignore)
    .finally(fileClosed);
}

/** A path such as `/dev/stdout` is written through its descriptor. Reopening it could truncate a redirected file. */
function destinationAt(name: string, given: string, append: boolean, onGone: () => void): Destination {
  const { path, descriptor: fd } = linkTarget(given);
  if (fd === 1 || fd === 2) return new WritableDestination(fd === 1 ? process.stdout : process.stderr, true, onGone);
  try {
    const stats = fd === undefined ? undefined : fstatSync(fd);
    if (stats?.isFile() || stats?.isSocket())
      return new WritableDestination(createWriteStream(path, { fd, autoClose: false }), true, onGone);
  } catch (error) {
    throw explain(`${name}: cannot write ${given}`, error);
  }
  return new FileDestination(name, given, path, append);
}
