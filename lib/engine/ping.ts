/**
 * A request for a value, which travels upstream until a stream answers it. Each ping is an object of its own, so that a
 * stream which it reaches by several routes can answer once.
 */
export interface Ping {
  /**
   * This asks for no value. It says that no ping will follow, so the stream that answers should end once it has caught
   * up.
   */
  readonly final?: boolean;
  /** Called once the answer has been read, and more is asked for. */
  readonly onAnswered?: () => void;
  /** A source that queues its answers calls this instead, with the asker's queue, once the answer is in it. */
  readonly onQueued?: (queue: AnswerQueue) => void;
}

/** What the sender of a ping can use of the `Mailbox` that its answer waits in. */
export interface AnswerQueue {
  onTake?: (quantity: number) => void;
  wake?: () => void;
  seal?: () => boolean;
}

/** Pings every one of `targets`, and returns whether any answers. */
export function pingAll(targets: Iterable<{ ping?(ping: Ping): boolean }>, ping: Ping): boolean {
  let answered = false;
  for (const target of [...targets]) if (target.ping?.(ping)) answered = true;
  return answered;
}
