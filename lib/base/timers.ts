import { now, startTimer } from './host.js';

const LONGEST_TIMEOUT = 2 ** 31 - 1;

/**
 * Calls `fire` once the clock has reached `due`, never earlier and however far off. Returns a cancel function. A `weak`
 * timer does not keep a process alive.
 */
export function at(due: number, fire: () => void, weak?: boolean): () => void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  // The first call only sets the timer. Each later one comes from the timer, which can be early.
  const check = (): void => {
    // Taking off a tiny amount keeps a rounding error in `due` from costing a whole millisecond.
    const left = Math.max(Math.ceil(due - now() - 1e-6), 0);
    if (left || timer === undefined) timer = startTimer(check, Math.min(left, LONGEST_TIMEOUT), weak);
    else fire();
  };
  if (due < Infinity) check();
  return () => clearTimeout(timer);
}
