/**
 * Each pushed value gets a rising number, its stamp, so that a stage with several inputs can take them in the order of
 * their `set`s.
 */
export interface Order {
  /** The latest stamp that was given out. */
  issued: number;
  /**
   * The stamp of the value that a mailbox has just handed over. It is kept here, so the stages in between need not
   * carry it.
   */
  taken: number;
  /**
   * Set by a run that gives `WAIT` only to let the event loop turn: the stamp of the latest value that it took, or 0
   * if that had none. More values may be queued for it, and theirs come after this one.
   */
  pausedAt: number;
  /** Whether a `set` is under way. */
  sending: boolean;
}

const KEY = Symbol.for('pullrx.order');
const globals = globalThis as Record<symbol, Order>;
globals[KEY] ??= { issued: 0, taken: 0, pausedAt: 0, sending: false };

/** All installed copies share this, so that their stamps can be compared. */
export const order: Order = globals[KEY];
