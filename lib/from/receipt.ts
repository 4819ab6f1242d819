import { Queue } from '../base/queue.js';
import type { Mailbox } from '../engine/mailbox.js';

/** The `write` calls that wait for one mailbox. */
interface Ledger {
  /** How many values have left the mailbox since the ledger was made. */
  removed: number;
  /** Each is resolved when `removed` reaches its `due`. */
  readonly waiting: Queue<{ due: number; resolve: () => void }>;
}

const ledgers = new WeakMap<object, Ledger>();

function ledgerOf<T>(mailbox: Mailbox<T>): Ledger {
  const known = ledgers.get(mailbox);
  if (known) return known;
  const ledger: Ledger = { removed: 0, waiting: new Queue() };
  mailbox.onTake = quantity => {
    ledger.removed += quantity;
    while (ledger.waiting.length && ledger.waiting.peek().due <= ledger.removed) ledger.waiting.shift().resolve();
  };
  ledgers.set(mailbox, ledger);
  return ledger;
}

/**
 * Resolves once the values that are in the mailbox now have been taken, or its reader has left. Returns `undefined` if
 * there is nothing to wait for.
 */
export function receipt<T>(mailbox: Mailbox<T>): Promise<void> | undefined {
  if (!mailbox.size || !mailbox.wake) return undefined;
  const ledger = ledgerOf(mailbox);
  return new Promise(resolve => ledger.waiting.push({ due: ledger.removed + mailbox.size, resolve }));
}
