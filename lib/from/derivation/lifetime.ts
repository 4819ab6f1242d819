import { SmallSet } from '../../base/small-set.js';
import { Channel } from '../../bridge/channel.js';
import type { Ping } from '../../engine/ping.js';
import type { Recipe } from '../../engine/recipe.js';

/**
 * Lets a run notice what happens to a stream that it computes instead of reading. The returned recipe gives no values,
 * but its reader is registered as a reader of `recipe`. So it ends when `recipe` is disposed, and `onPing` gets the
 * pings that are sent to `recipe`.
 */
export function lifetimeOf(recipe: Recipe, onPing: (ping: Ping) => boolean): Recipe {
  recipe.runs ??= new SmallSet();
  return {
    runs: recipe.runs,
    // An empty channel is used because its end is ordered among the `set`s. So if `recipe` drains when it is disposed,
    // values that were set earlier still arrive first.
    open: (wake, context) => Object.assign(new Channel('From.derived').open(wake, context), { ping: onPing }),
  };
}
