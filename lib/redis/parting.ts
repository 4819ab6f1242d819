import type { Claim } from './entry.js';
import type { Member } from './member.js';
import { GIVE_BACK, GIVE_BACK_UNSEEN, giveBackArguments, inParts, LEAVE, RENEW } from './scripts.js';
import { PLAIN, type StreamKey } from './stream-key.js';
import type { IdRange } from './unseen-entries.js';

/** How many milliseconds a command may wait for a connection. A longer wait would hold up the client's `close`. */
const LONGEST_WAIT = 1000;

/** What a reader holds when it ends or stops. */
export interface Leftovers {
  /** Entries that were fetched and not handed over, or that a claim which was cut off may have taken. */
  unused: Claim[];
  /** Whatever the consumer holds in these ranges was taken by a read whose reply was cut off or lost. */
  unseen: IdRange[];
  /** The ids of the entries that were handed over and are still kept. */
  kept: string[];
}

/**
 * Gives back what was never handed over, at no cost in deliveries, and takes a random name out of the group.
 *
 * Kept entries are renewed a last time, so that an operator which flushes at the end has a whole `claimAfter` to get
 * them acknowledged. They are not kept any longer, because a source cannot tell such an end from a stop that has
 * dropped them, and those would never be delivered again.
 *
 * This never rejects, and tries nothing twice. The commands go one after another, so that a pool opens no connection
 * just before it is closed.
 */
export async function partWith(stream: StreamKey, member: Member, leftovers: Leftovers): Promise<void> {
  // A command would wait in the client's queue, and a `close` that finds one there never settles.
  if (stream.outages.isDisconnected) return;
  const { unused, unseen, kept } = leftovers;
  function run(script: string, values: string[]): Promise<unknown> {
    const command = stream.script(script, [member.group, member.consumer, ...values]);
    return stream.route.send(command, { ...PLAIN, abortSignal: AbortSignal.timeout(LONGEST_WAIT) });
  }
  try {
    for (const part of inParts(unused)) await run(GIVE_BACK, giveBackArguments(part, 1));
    for (const part of inParts(unseen)) {
      const giveBackUnseen = (): Promise<unknown> => run(GIVE_BACK_UNSEEN, part.flat());
      // The read went over another connection, so the server may run it just after the first of these.
      await giveBackUnseen();
      await giveBackUnseen();
    }
    for (const part of inParts(kept)) await run(RENEW, part);
    if (member.hasRandomName) await run(LEAVE, []);
  } catch {
    // What is left is cleared up by the other workers after `claimAfter`, as it is for a worker that was killed.
  }
}
