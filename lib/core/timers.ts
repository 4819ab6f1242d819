/** Monotonic milliseconds. The clock is looked up on each call, so that a fake one takes effect. */
export const now = (): number => performance.now();

const LONGEST_TIMEOUT = 2 ** 31 - 1;

/** Calls `fire` once the clock has reached `due`, never earlier and however far off. Returns a cancel function. */
export function at(due: number, fire: () => void): () => void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const arm = (): void => {
    // The allowance keeps a rounding error in `due` from costing a whole millisecond.
    const left = Math.max(Math.ceil(due - now() - 1e-6), 0);
    timer = setTimeout(() => (due - now() > 1e-6 ? arm() : fire()), Math.min(left, LONGEST_TIMEOUT));
  };
  if (due < Infinity) arm();
  return () => clearTimeout(timer);
}
