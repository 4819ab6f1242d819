import { LazySignal } from '../base/signals.js';

/** The second argument of a callback whose work can be called off. */
export interface CallContext {
  /** Aborts when the result is no longer wanted. */
  readonly signal: AbortSignal;
  /** The position of the value in the source, from 0. */
  readonly index: number;
}

/** A callback that is told, through `signal`, when its result is no longer wanted. */
export type Task<T, R> = (value: T, context: CallContext) => R;

/** Each call has a signal of its own, so that listeners which a callback leaves on it do not pile up. */
export class Call extends LazySignal implements CallContext {
  // With `declare`, no field initialiser is emitted, which would slow down every call.
  declare readonly index: number;

  constructor(index: number) {
    super();
    this.index = index;
  }

  close(): void {
    this.abort();
  }
}
