import { clockTime } from './host.js';

const LONGEST_TIMEOUT = 2 ** 31 - 1;

/** How far timers have run ahead of the clock, which they do under a fake that replaces only `setTimeout`. */
let lead = 0;

/** Monotonic milliseconds. */
export const now = (): number => clockTime() + lead;

/**
 * Calls `fire` once the clock has reached `due`, never earlier and however far off. Returns a cancel function. A `weak`
 * timer does not keep a process alive.
 */
export function at(due: number, fire: () => void, weak?: boolean): () => void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const arm = (): void => {
    const start = now();
    // The allowance keeps a rounding error in `due` from costing a whole millisecond.
    const wait = Math.min(Math.max(Math.ceil(due - start - 1e-6), 0), LONGEST_TIMEOUT);
    timer = setTimeout(() => {
      const early = Math.ceil(start + wait - now());
      // A real timer is early by a millisecond or two at most.
      if (early > 3) lead += early;
      if (due - now() > 1e-6) arm();
      else fire();
    }, wait);
    if (weak) timer.unref?.();
  };
  if (due < Infinity) arm();
  return () => clearTimeout(timer);
}
