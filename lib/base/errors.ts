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
 * The reason of a signal that pullrx aborts. A cached promise can carry it to other work, whose reader then gets it
 * like any other error. If there is nobody to get it, it is dropped.
 */
export class Aborted extends Error {
  override name = 'AbortError';
  override message = 'The result is no longer wanted';
}
knowAcrossCopies(Aborted, 'Aborted');

/** Unwinds user code after its reader has left. It is never reported as a fault. */
export class Stopped extends Aborted {
  override message = 'The reader stopped';
}
knowAcrossCopies(Stopped, 'Stopped');

/** Makes `reason` count as an `Aborted`, for a signal whose reason has to be of another class. */
export function asOwnAbort(reason: Error): Error {
  return Object.defineProperty(reason, Symbol.for('pullrx.Aborted'), { value: true });
}

/** Whether `error` is an `Aborted`, or the `AbortError` that Node's functions make of one. */
export function isOwnAbort(error: unknown): boolean {
  return error instanceof Aborted || ((error as Error)?.name === 'AbortError' && isOwnAbort((error as Error).cause));
}

/** For an error that has nobody to receive it: throws it as an uncaught error, unless it is pullrx's own abort. */
export function raise(error: unknown): void {
  queueMicrotask(() => {
    if (!isOwnAbort(error)) throw error;
  });
}
