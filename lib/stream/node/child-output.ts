// When a child exits, Node calls `resume` on its output, so that the stream ends and the child's `close` event comes.
// That throws away what nobody has read. Holding the stream back would hold `close` back too, so this file lets the
// data flow, and keeps it for the reader.
import type { Readable } from 'node:stream';
import { isFunction, isObject } from '../../base/checks.js';

/** This is far more than a pipe holds. Only a process that the child has left running can write so much. */
const MOST_KEPT = 8 * 2 ** 20;

/** The function that resumes the output of a child that has exited: in Node, in Deno and in Bun. */
const CLEARS_UP = /\b(flushStdio|waitForReadableToClose|handleOnExit)\b/;

const keepers = new WeakMap<Readable, Keeper>();

/**
 * The output of a child process is a Unix socket that claims to be writable, and no property tells it from a client
 * socket. The only difference is the `close` listener that `child_process` adds to it. The second form is Bun's.
 */
export const isChildOutput = (stream: Readable): boolean =>
  stream.listeners('close').some(listener => /\bmaybeClose\(this\)|\bthis\.#maybeClose\(\)/.test(String(listener)));

const isReadable = (value: unknown): value is Readable =>
  isObject(value) && '_readableState' in value && isFunction(value.listeners) && isFunction(value.resume);

const isChild = (value: unknown): value is { stdout: unknown; stderr: unknown } =>
  isObject(value) && 'spawnfile' in value;

/** If `value` is the output of a child, sees to it that its data outlasts the child. It reads nothing before that. */
export function keepChildOutput(value: unknown): void {
  if (isReadable(value) && !keepers.has(value) && isChildOutput(value)) keepers.set(value, new Keeper(value));
}

/** The same for a list that starts with a stream or a child, since `flatten` or `flatMap` may open its values one by one. */
export function keepChildOutputs(values: readonly unknown[]): void {
  if (isReadable(values[0])) values.forEach(keepChildOutput);
  if (isChild(values[0]))
    keepChildOutputs(values.filter(isChild).flatMap(({ stdout, stderr }) => [stdout, stderr].filter(Boolean)));
}

/** Stops keeping the data of `stream`, because its reader has come. Returns the chunks that were kept. */
export const takeKeptOutput = (stream: Readable): unknown[] => keepers.get(stream)?.handOver() ?? [];

/** Whether Node is clearing up after a child. A stream has no link to its child, so only the call stack can tell. */
function isCalledAtExit(): boolean {
  const { stackTraceLimit } = Error;
  // A program may have turned stack traces off. `Reflect.set` does not throw if it has frozen `Error` as well.
  Reflect.set(Error, 'stackTraceLimit', 10);
  const { stack } = new Error();
  Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
  return CLEARS_UP.test(String(stack));
}

const hasConsumer = (stream: Readable): boolean =>
  !!stream.readableFlowing || stream.listenerCount('data') > 0 || stream.listenerCount('readable') > 0;

/** Stands in for the `resume` of a child's output until a reader comes. A program's own calls work as ever. */
class Keeper {
  readonly #stream: Readable;
  readonly #chunks: unknown[] = [];
  #length = 0;
  #state: 'watching' | 'keeping' | 'finished' = 'watching';

  constructor(stream: Readable) {
    this.#stream = stream;
    const { resume } = stream;
    const value = (): Readable => {
      this.#beforeResume();
      return resume.call(stream);
    };
    Object.defineProperty(stream, 'resume', { value, writable: true, configurable: true });
  }

  handOver(): unknown[] {
    if (this.#state === 'keeping') this.#stream.pause();
    this.#finish();
    return this.#chunks.splice(0);
  }

  #beforeResume(): void {
    if (this.#state === 'keeping') {
      // The program has taken the stream over, to discard the rest or to send it elsewhere.
      this.#finish();
    } else if (this.#state === 'watching' && !hasConsumer(this.#stream) && isCalledAtExit()) {
      // Adding the listener can call `resume` again, so the state changes afterwards.
      this.#stream.on('data', this.#keep);
      this.#state = 'keeping';
    }
  }

  readonly #keep = (chunk: { length: number }): void => {
    this.#chunks.push(chunk);
    this.#length += chunk.length;
    if (this.#length >= MOST_KEPT) this.#stream.pause();
  };

  #finish(): void {
    this.#state = 'finished';
    this.#stream.off('data', this.#keep);
  }
}
