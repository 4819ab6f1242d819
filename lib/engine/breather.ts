import { nextTurn, now } from '../base/host.js';
import type { Wake } from './feed.js';

/** The milliseconds that a run may keep the event loop from turning. */
const TURN = 10;
/** The most values between two looks at the clock. */
const LONGEST_STRIDE = 128;

/**
 * Keeps a source that is always ready from starving timers and I/O. A zero timeout serves as a probe: if it is still
 * unfired 10 ms later, the event loop has not turned, and the run pauses until it has.
 */
export class Breather {
  readonly #wake: Wake;
  #probe?: ReturnType<typeof setTimeout>;
  #since = 0;
  #checked = 0;
  #stride = 1;
  #paused = false;

  constructor(wake: Wake) {
    this.#wake = wake;
  }

  /** How many values the run may take before it asks again. If that is 0, the run must pause until it is woken. */
  allowance(): number {
    if (this.#paused) return 0;
    const time = now();
    if (this.#probe === undefined) {
      this.#since = time;
      this.#probe = setTimeout(() => this.cancel());
    } else if (time - this.#since >= TURN) {
      this.#paused = true;
      nextTurn(() => {
        this.cancel();
        this.#paused = false;
        this.#wake();
      });
      return 0;
    }
    // Reading the clock costs more than a quick step does, so quick steps get longer strides.
    this.#stride = time - this.#checked < 1 ? Math.min(this.#stride * 2, LONGEST_STRIDE) : 1;
    this.#checked = time;
    return this.#stride;
  }

  cancel(): void {
    clearTimeout(this.#probe);
    this.#probe = undefined;
  }
}
