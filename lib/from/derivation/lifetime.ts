import { Channel } from '../../bridge/channel.js';
import type { Ping } from '../../engine/ping.js';
import type { Recipe } from '../../engine/recipe.js';

/**
 * Stands in for a stream that is computed and not read. It gives no values, and its reader counts as a reader of
 * `recipe`. So it ends when `recipe` is disposed, and `onPing` gets the pings that `recipe` is sent.
 */
export function lifetimeOf(recipe: Recipe, onPing: (ping: Ping) => boolean): Recipe {
  recipe.runs ??= new Set();
  return {
    runs: recipe.runs,
    // The end of a mailbox is stamped. If `recipe` drains, that puts its end after the values that were set before.
    open: (wake, context) => Object.assign(new Channel('From.derived').open(wake, context), { ping: onPing }),
  };
}
