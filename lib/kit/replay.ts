import { Queue } from '../base/queue.js';
import type { Replay } from '../engine/mailbox.js';
import { order } from '../engine/order.js';

/** The option of `manual` and `share`. */
export interface ReplayOptions {
  /** How many of the latest values a new reader gets before the live ones. Default: 0. */
  replay?: number;
}

export function replaying<T>(quantity = 0): Replay<T> | undefined {
  let kept = new Queue<T>();
  const replay: Replay<T> = {
    keep(value) {
      kept.push(value);
      if (kept.length > quantity) kept.shift();
    },
    fill(mailbox) {
      for (let turn = kept.length; turn > 0; turn--) {
        mailbox.put(kept.peek(), ++order.issued);
        kept.push(kept.shift());
      }
    },
    clear: () => void (kept = new Queue()),
  };
  return quantity ? replay : undefined;
}
