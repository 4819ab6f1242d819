import { expectQuantity, expectSignal, oneOf } from '../base/checks.js';
import { Channel } from '../bridge/channel.js';
import { ReplayChannel } from '../bridge/replay.js';
import type { Feed, Wake } from '../engine/feed.js';
import type { BufferOptions } from '../engine/mailbox.js';
import { isDisposed, type Recipe, type RunContext } from '../engine/recipe.js';

/** The option that every source has. */
export interface SourceOptions {
  /** Ends the stream normally, as `dispose` does. */
  signal?: AbortSignal | undefined;
}

/** Options of a source that values are pushed into. */
export interface PushOptions extends BufferOptions, SourceOptions {}

export const pushChecks = {
  buffer: expectQuantity,
  overflow: /* @__PURE__ */ oneOf('error', 'drop-oldest', 'drop-newest'),
  signal: expectSignal,
};

/**
 * Makes the channel and the recipe of a pushed source. `connect` runs for the first reader, and may return a function
 * that runs after the last one has left.
 */
export function pushed<T>(
  name: string,
  options: PushOptions,
  { connect, onDispose, replay = 0 }: { connect?: () => unknown; onDispose?: () => unknown; replay?: number } = {},
): { channel: Channel<T>; recipe: Recipe<T> } {
  const { buffer, overflow, signal } = options;
  const channel = replay
    ? new ReplayChannel<T>(name, { buffer, overflow }, replay)
    : new Channel<T>(name, { buffer, overflow }, connect);
  const open = (wake: Wake, context: RunContext): Feed<T> => channel.open(wake, context);
  return { channel, recipe: { name, open, signal, replays: !!replay, onDispose } };
}

export function expectOpen(method: string, recipe: Recipe): void {
  if (isDisposed(recipe)) throw new Error(`${method}: the stream is disposed, and takes no more values`);
}
