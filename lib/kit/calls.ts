import { Call } from './call.js';
import type { Scope } from './scope.js';

/** The calls that an operator has under way, each known by what it started. A stop aborts them all. */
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

  finish(work: Work): void {
    this.#scope.release(this.#running.get(work)!);
    this.#running.delete(work);
  }

  /** Gives what was aborted. */
  abortAll(): Work[] {
    return [...this.#running].map(([work, call]) => {
      call.abort();
      this.finish(work);
      return work;
    });
  }
}
