/** A reader fell further behind than its `buffer` allows. It has received all that was queued before this error. */
export class BufferOverflowError extends Error {
  override name = 'BufferOverflowError';
}

/** A source stayed silent for longer than `timeout` or a sink's `maximumWait` allows. */
export class TimeoutError extends Error {
  override name = 'TimeoutError';
}

/** Unwinds user code after its reader has left. It is never reported as a fault. */
export class Stopped extends Error {
  override name = 'AbortError';
  override message = 'The reader stopped';
}

/** Raises an error that has nobody to receive it as an uncaught one. */
export function raise(error: unknown): void {
  queueMicrotask(() => {
    if (!(error instanceof Stopped)) throw error;
  });
}
