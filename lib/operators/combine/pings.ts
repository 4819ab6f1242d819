import type { AnswerQueue, Ping } from '../../engine/ping.js';

/** A ping that tells when its answer has been read and more is asked for, so that pings need not outrun their reader. */
export function pacedPing(onAnswered: () => void): Ping {
  const onQueued = (mailbox: AnswerQueue): void => {
    mailbox.onTake = quantity => {
      if (quantity === 1) return;
      mailbox.onTake = undefined;
      onAnswered();
    };
    if (mailbox.wake) mailbox.wake();
    else onAnswered();
  };
  return { onAnswered, onQueued };
}

/** Word that no ping will follow. The stream that answers pings ends once it has caught up. */
export const finalPing = (): Ping => ({ final: true, onQueued: mailbox => mailbox.seal!() });
