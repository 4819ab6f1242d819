import type { Ping } from '../../engine/feed.js';
import type { Mailbox } from '../../engine/mailbox.js';

/** A ping that tells when its answer has been read and more is asked for, so that pings need not outrun their reader. */
export function pacedPing(onAnswered: () => void): Ping {
  const onQueued = (mailbox: Mailbox<unknown>): void => {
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
