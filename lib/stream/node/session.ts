import type { Readable, Writable } from 'node:stream';
import { describe, refuse } from '../../base/checks.js';
import { Stopped } from '../../base/errors.js';
import { nodeProcess } from '../../base/host.js';
import { failure, type Outcome } from '../../base/outcome.js';
import { type Closing, ignore } from '../../base/promises.js';
import { Pump } from '../../bridge/pump.js';
import type { RunHandle, Recipe } from '../../engine/recipe.js';
import { Run } from '../../engine/run.js';
import { Listeners } from './listeners.js';

function loadReadable(): typeof Readable {
  const node = nodeProcess()?.getBuiltinModule('node:stream');
  if (node) return node.Readable;
  throw new TypeError(
    'A Stream passes for a Node stream only where there is process.getBuiltinModule, as in Node 20.19, 22.3 and later. ' +
      'Use Readable.from(stream)',
  );
}

/**
 * The real `Readable` that serves one consumer of a `Stream`. For `pipe` and `data`, it starts a run of its own.
 * Otherwise it follows a run that somebody else is reading, and only reports how that run ends.
 */
export class Session {
  readonly readable: Readable;
  readonly listeners: Listeners;
  started = false;
  destination?: Writable;
  #pump?: Pump<unknown>;
  #leave: (error: unknown) => Closing = () => undefined;

  constructor() {
    const Readable = loadReadable();
    this.readable = new Readable({
      objectMode: true,
      highWaterMark: 0,
      // Resumes in a microtask, so that an error from the destination's `write` is thrown in the pump, not inside Node.
      read: () => {
        Promise.resolve().then(() => this.#pump?.resume());
      },
      destroy: (error, done) => {
        const closing = this.#leave(error) ?? Promise.resolve();
        closing.then(
          () => done(error),
          fault => done(error ?? fault),
        );
      },
    });
    this.listeners = new Listeners(this.readable);
  }

  /** Whether the consumer is Node's `pipeline`, which adds the listeners of `finished` and a second one for errors. */
  get isPipeline(): boolean {
    return this.readable.listenerCount('finish') > 0 && this.readable.listenerCount('error') > 1;
  }

  /** Starts a run of its own. */
  startRun(recipe: Recipe): void {
    if (this.started) return;
    this.started = true;
    const { readable } = this;
    const deliver = (value: unknown): void => {
      if (value === null) refuse('pipe', 'each value', 'something that a Node stream can carry', value);
      if (!readable.push(value) || readable.isPaused()) pump.pause();
    };
    const pump = new Pump(
      wake => new Run(recipe, wake),
      deliver,
      outcome => this.end(outcome),
    );
    pump.pause();
    this.#pump = pump;
    this.#leave = () => pump.run.close();
  }

  /** Reports on `run`, which somebody else reads. */
  follow(run: RunHandle): void {
    this.started = true;
    // The run's reader gets any error too, so it must not be raised here as an uncaught one.
    this.readable.on('error', ignore).resume();
    this.#leave = error => run.stop(failure(error ?? new Stopped()));
    run.onLeave.push(() => {
      this.#leave = () => undefined;
      if (run.outcome) this.end(run.outcome);
      else this.readable.destroy();
    });
  }

  end({ failed, cause }: Outcome): void {
    if (failed) this.readable.destroy((cause as Error) || new Error(`The stream failed with ${describe(cause)}`));
    else this.readable.push(null);
  }

  pipe(destination: Writable, options?: { end?: boolean }): void {
    this.destination = destination;
    const { readable } = this;
    // Node leaves a source open when its destination goes. Nobody else can read this one, so it is destroyed.
    const leave = (): void => {
      Promise.resolve().then(() => process.nextTick(() => readable.destroy()));
    };
    const onUnpipe = (source: unknown): void => {
      if (source === readable) leave();
    };
    destination.on('unpipe', onUnpipe);
    readable.once('close', () => {
      destination.removeListener('unpipe', onUnpipe);
      readable.unpipe(destination);
    });
    readable.pipe(destination, options);
    if (destination.destroyed) leave();
  }
}
