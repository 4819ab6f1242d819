import { createWriteStream, fstatSync } from 'node:fs';
import { type Check, expectOptions, isFunction, refuse } from '../../base/checks.js';
import { attempt, type Closing, ignore } from '../../base/promises.js';
import { consume } from '../../bridge/consume.js';
import { generate, type Values } from '../../kit/generate.js';
import { Inlet } from '../../kit/inlet.js';
import type { Scope } from '../../kit/scope.js';
import type { Printer } from '../../records/printer.js';
import { resolve } from '../../stream/resolve.js';
import type { Source } from '../../stream/source.js';
import { explain } from '../file-errors.js';
import { pathOf } from '../path-of.js';
import type { Destination } from './destination.js';
import { FileDestination, type FileMode } from './file-destination.js';
import { linkTarget } from './link-target.js';
import type { LineOutput, WriteOptions } from './options.js';
import { Transfer } from './transfer.js';
import { WebDestination, webStreamOf } from './web-destination.js';
import { WritableDestination } from './writable-destination.js';

/** What tells one writing function from another. */
interface Writer<T, Options> {
  readonly name: string;
  /** A check for each option that it takes. */
  readonly checks: { [Key in keyof Options]-?: Check };
  createPrinter(options: Options): Printer<T>;
}

/** Checks the arguments, and writes what the writer's printer makes of `source`. */
export function write<T, Options extends WriteOptions>(
  { name, checks, createPrinter }: Writer<T, Options>,
  source: Source<T>,
  output: LineOutput,
  options: Options,
): Promise<void> {
  const input = resolve(name, source);
  const path = pathOf(name, 'output', output);
  const stream = output as NodeJS.WritableStream;
  const isNodeStream = isFunction(stream?.write) && isFunction(stream.end);
  const webStream = webStreamOf(output);
  if (!path && !isNodeStream && !webStream) refuse(name, 'output', 'a path or a writable stream', output);
  expectOptions(name, options, checks);
  const { append = false, atomic = false, signal } = options;
  if (atomic && append) refuse(name, 'atomic', 'left out with append, which writes in place', atomic);
  if (atomic && !path) refuse(name, 'atomic', 'left out if the output is a stream', atomic);

  function openDestination(onGone: () => void): Destination {
    if (path) return destinationAt(name, path, { append, atomic }, onGone);
    if (isNodeStream) return new WritableDestination(stream, append, onGone);
    return new WebDestination(webStream!, append, onGone);
  }

  let closing: Closing;

  async function* writeAll(scope: Scope): Values<void> {
    const transfer = new Transfer(new Inlet(scope, input), createPrinter(options));
    const destination = openDestination(transfer.stop);
    scope.hold({
      close() {
        closing = attempt(() => destination.close());
        return closing;
      },
    });
    await destination.ready;
    await transfer.writeTo(destination);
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
function destinationAt(name: string, given: string, mode: FileMode, onGone: () => void): Destination {
  const { path, descriptor: fd } = linkTarget(given);
  if (mode.atomic && fd !== undefined) refuse(name, 'atomic', `left out for ${given}, which is a stream`, true);
  if (fd === 1 || fd === 2) return new WritableDestination(fd === 1 ? process.stdout : process.stderr, true, onGone);
  try {
    const stats = fd === undefined ? undefined : fstatSync(fd);
    if (stats?.isFile() || stats?.isSocket())
      return new WritableDestination(createWriteStream(path, { fd, autoClose: false }), true, onGone);
  } catch (error) {
    throw explain(`${name}: cannot write ${given}`, error);
  }
  return new FileDestination(name, given, path, mode);
}
