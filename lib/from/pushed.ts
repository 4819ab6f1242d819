import { Channel } from '../bridge/channel.js';
import { expectQuantity, expectSignal, oneOf } from '../core/checks.js';
import type { BufferOptions } from '../core/mailbox.js';
import { isDisposed, type Recipe } from '../core/recipe.js';

/** The option that every source has. */
export interface SourceOptions {
  /** Ends the stream normally, as `dispose` does. */
  signal?: AbortSignal;
}

/** Options of a source that values are pushed into. */
export interface PushOptions extends BufferOptions, SourceOptions {}

export const pushChecks = {
  buffer: expectQuantity,
  overflow: /* @__PURE__ */ oneOf('error', 'drop-oldest', 'drop-newest'),
  signal: expectSignal,
};

/** The channel and the recipe of a pushed source. `connect` is as for `Channel`. */
export function pushed<T>(
  options: PushOptions,
  connect?: () => unknown,
  onDispose?: () => unknown,
): { channel: Channel<T>; recipe: Recipe<T> } {
  const channel = new Channel<T>({ buffer: options.buffer, overflow: options.overflow }, connect);
  return { channel, recipe: { open: wake => channel.open(wake), signal: options.signal, drains: true, onDispose } };
}

export function expectOpen(method: string, recipe: Recipe): void {
  if (isDisposed(recipe)) throw new Error(`${method}: the stream is disposed, and takes no more values`);
}
