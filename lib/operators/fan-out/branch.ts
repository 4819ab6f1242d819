import { ArrayFeed, type Feed, type Wake } from '../../engine/feed.js';
import type { Hub } from '../../engine/hub.js';
import type { Recipe, RunContext } from '../../engine/recipe.js';
import { shared } from '../../engine/shared.js';

/** The option of the operators that make branches. */
export interface BranchOptions {
  /** The most values queued for a branch that nobody has begun to read. Default: 1,000,000. */
  buffer?: number | undefined;
}

/**
 * Makes one branch. Its seat at the hub is reserved now, so that values wait in a queue until the branch has a reader.
 * Like an iterator, a branch can be read only once.
 */
export function branch<T>(
  name: string,
  hub: Hub<T>,
  input: Recipe<T>,
  { buffer }: BranchOptions,
  accepts?: (value: T) => boolean,
): Recipe<T> {
  const seat = hub.reserve(name, { buffer });
  seat.accepts = accepts;
  let unread = true;
  const open = (wake: Wake, context: RunContext): Feed<T> => {
    if (!unread) return new ArrayFeed([]);
    unread = false;
    return hub.open(wake, context, seat);
  };
  return { ...shared({ open, inputs: [input] }, name), onDispose: () => (unread ? seat.close() : undefined) };
}
