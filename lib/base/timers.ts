import { now, startTimer } from './host.js';

const LONGEST_TIMEOUT = 2 ** 31 - 1;

/**
 * Calls `fire` once the clock has reached `due`, never earlier and however far off. Returns a cancel function. A `weak`
 * timer does not keep a process alive.
 */
export function at(due: number, fire: () => void, weak?: boolean): () => void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  // Taking off a tiny amount keeps a rounding error in `due` from costing a whole millisecond.
  const left = (): number => Math.ceil(due - now() - 1e-6);
  const arm = (): void => {
    timer = startTimer(() => (left() > 0 ? arm() : fire()), Math.min(Math.max(left(), 0), LONGEST_TIMEOUT), weak);
  };
  if (due < Infinity) arm();
  return () => clearTimeout(timer);
}
