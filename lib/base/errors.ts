/**
 * Makes `instanceof kind` also hold for the instances that another installed copy of pullrx has made. A subclass of
 * `kind` keeps the ordinary `instanceof`.
 */
export function knowAcrossCopies(kind: { prototype: object }, name: string): void {
  const mark = Symbol.for(`pullrx.${name}`);
  Object.defineProperty(kind.prototype, mark, { value: true });
  Object.defineProperty(kind, Symbol.hasInstance, {
    value(value?: { [mark]?: true }) {
      if (this === kind) return !!value?.[mark];
      return Object[Symbol.hasInstance].call(this, value);
    },
  });
}

/** A reader fell further behind than its `buffer` allows. It has received all that was queued before this error. */
export class BufferOverflowError extends Error {
  override name = 'BufferOverflowError';
}
knowAcrossCopies(BufferOverflowError, 'BufferOverflowError');

/** A source stayed silent for longer than `timeout` or a sink's `maximumWait` allows, or an attempt took too long. */
export class TimeoutError extends Error {
  override name = 'TimeoutError';
  /** Set by `timeout`: the stages from the source up to it. This tells several timeouts in one program apart. */
  declare readonly stage?: string;
}
knowAcrossCopies(TimeoutError, 'TimeoutError');

/**
 * The reason of a signal that pullrx aborts. It is no fault while the work that had the signal is being closed. But a
 * cached promise can carry it to other work, and there it is an error like any other.
 */
export class Aborted extends Error {
  override name = 'AbortError';
  override message = 'The work was aborted, because its result was no longer wanted';
}
knowAcrossCopies(Aborted, 'Aborted');

/** Unwinds user code after its reader has left. It is never reported as a fault. */
export class Stopped extends Aborted {
  override message = 'The reader stopped';
}
knowAcrossCopies(Stopped, 'Stopped');

/** For an error that has nobody to receive it: throws it as an uncaught error. */
export function raise(error: unknown): void {
  queueMicrotask(() => {
    if (!(error instanceof Stopped)) throw error;
  });
}
