/** Numbers pushed values, so that a stage with several inputs can take them in the order of their `set`s. */
export interface Order {
  /** The latest stamp that was given out. */
  issued: number;
  /** The stamp of what a mailbox has just handed over. It crosses any number of stages without their help. */
  taken: number;
  /**
   * Set by a reader that gives `WAIT` only to let the event loop turn: the stamp of the latest value that it took, or 0
   * if that had none. More values may be queued for it, and theirs come after this one.
   */
  pausedAt: number;
  /** Whether a `set` is under way. */
  sending: boolean;
}

/** One for all installed copies. */
export const order: Order = ((globalThis as Record<symbol, Order>)[Symbol.for('pullrx.order')] ??= {
  issued: 0,
  taken: 0,
  pausedAt: 0,
  sending: false,
});
