/** A value, or a promise of one. */
export type MaybePromise<T> = T | PromiseLike<T>;

/** A clean-up that is still going on, or `undefined` for one that has finished. */
export type Closing = Promise<unknown> | undefined;

export function ignore(): void {}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof value === 'object' && value !== null && typeof (value as PromiseLike<unknown>).then === 'function';
}

/** Passes a callback's result on, waiting only if it is a promise. */
export function after<T, R>(result: MaybePromise<T>, next: (value: T) => R): MaybePromise<R> {
  return isThenable(result) ? Promise.resolve(result as PromiseLike<T>).then(next) : next(result);
}

/** Marks a promise as handled, for one that may be awaited late or never. */
export function handled<T>(promise: Promise<T>): Promise<T> {
  promise.catch(ignore);
  return promise;
}

/** Each handler stays on a promise until that settles, so a long-lived one is marked only once. */
const marked = new WeakSet<object>();

/**
 * If `value` is a real promise, marks it as handled and returns true. Any other object with a `then` is left alone,
 * because calling that may start work, as it does for a query builder.
 */
export function handleIfPromise(value: unknown): boolean {
  if (marked.has(value as object)) return true;
  try {
    Promise.prototype.then.call(value, undefined, ignore);
    marked.add(value as object);
    return true;
  } catch {
    return false;
  }
}

/** Runs a clean-up, now or once `earlier` has settled. This never throws: an error comes as a rejected promise. */
export function attempt(cleanUp: () => unknown, earlier?: Closing): Closing {
  if (earlier) return handled(earlier.then(cleanUp, cleanUp));
  try {
    const result = cleanUp();
    return isThenable(result) ? handled(Promise.resolve(result)) : undefined;
  } catch (error) {
    return handled(Promise.reject(error));
  }
}

/** Waits for every clean-up, and only then reports the first fault. */
export function allClosed(closings: Closing[]): Closing {
  if (!closings.some(Boolean)) return undefined;
  return handled(Promise.allSettled(closings).then(() => Promise.all(closings)));
}
