import { ArrayFeed, type Feed, type Wake } from '../../engine/feed.js';
import type { Hub } from '../../engine/hub.js';
import type { Recipe, RunContext } from '../../engine/recipe.js';
import { shared } from '../../engine/shared.js';

/** The option of the operators that make branches. */
export interface BranchOptions {
  /** The most values queued for a branch that nobody has begun to read. Default: 1,000,000. */
  buffer?: number;
}

/** A branch gets its values from the start, so its seat is taken now. It can be read once, like an iterator. */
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
  return { ...shared({ open, inputs: [input] }, name), onDispose: () => unread && seat.close() };
}
