import type { AnswerQueue, Ping } from '../../engine/ping.js';

/**
 * A ping that calls `onAnswered` once its answer has been read and the reader asks for more. The sender waits for that
 * before it pings again, so answers do not pile up.
 */
export function pacedPing(onAnswered: () => void): Ping {
  const onQueued = (mailbox: AnswerQueue): void => {
    mailbox.onTake = quantity => {
      // 1 means that a value was taken. Anything else means that the queue was found empty, or that its reader left.
      if (quantity === 1) return;
      mailbox.onTake = undefined;
      onAnswered();
    };
    if (mailbox.wake) mailbox.wake();
    else onAnswered();
  };
  return { onAnswered, onQueued };
}

/**
 * Says that no more pings will follow. The stream that answers pings then ends, after the answers that it has queued.
 */
export const finalPing = (): Ping => ({ final: true, onQueued: mailbox => mailbox.seal!() });
