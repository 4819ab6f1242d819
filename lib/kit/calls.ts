import { Call } from './call.js';
import type { Scope } from './scope.js';

/**
 * The calls that an operator has under way. Each is known by its `Work`, such as the input that it opened. A stop
 * aborts them all.
 */
export class Calls<Work> {
  readonly #scope: Scope;
  readonly #running = new Map<Work, Call>();
  #index = 0;

  constructor(scope: Scope) {
    this.#scope = scope;
  }

  get size(): number {
    return this.#running.size;
  }

  start(begin: (call: Call) => Work): Work {
    const call = this.#scope.hold(new Call(this.#index++), 1);
    try {
      const work = begin(call);
      this.#running.set(work, call);
      return work;
    } catch (error) {
      this.#scope.dismiss(call);
      throw error;
    }
  }

  /** Forgets a call without aborting it. */
  finish(work: Work): void {
    this.#scope.release(this.#running.get(work)!);
    this.#running.delete(work);
  }

  /** Aborts every call, and returns the work of each. */
  abortAll(): Work[] {
    return [...this.#running].map(([work, call]) => {
      call.abort();
      this.finish(work);
      return work;
    });
  }
}
