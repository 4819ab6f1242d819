import { ArrayFeed, type Feed, type Wake } from '../../core/feed.js';
import { type Hub, shared } from '../../core/hub.js';
import type { Recipe } from '../../core/recipe.js';

/** The option of the operators that make branches. */
export interface BranchOptions {
  /** The most values queued for a branch that nobody has begun to read. Default: 1,000,000. */
  buffer?: number;
}

/** A branch gets its values from the start, so its seat is taken now. It can be read once, like an iterator. */
export function branch<T>(
  hub: Hub<T>,
  input: Recipe<T>,
  { buffer }: BranchOptions,
  accepts?: (value: T) => boolean,
): Recipe<T> {
  const seat = hub.reserve({ buffer });
  seat.accepts = accepts;
  let unread = true;
  const open = (wake: Wake): Feed<T> => {
    if (!unread) return new ArrayFeed([]);
    unread = false;
    return hub.open(wake, seat);
  };
  return { ...shared({ open, inputs: [input] }), onDispose: () => unread && seat.close() };
}
