import type { Feed, Ping, Wake } from './feed.js';
import { type End, WAIT, type Wait } from './marks.js';
import { attempt, type Closing } from './promises.js';
import { Queue } from './queue.js';

const DEEPEST = 64;
const postponed = /* @__PURE__ */ new Queue<() => unknown>();
let depth = 0;

function ascend(): void {
  while (depth === 1 && postponed.length) postponed.shift()();
  depth--;
}

/** Makes a call now or, if the stack is deep, before the outermost layer returns. The call must not throw. */
function nested(call: () => unknown): void {
  if (depth >= DEEPEST) return postponed.push(call);
  depth++;
  call();
  ascend();
}

let questions = 0;

/** A question cannot be postponed, so one about too long a chain has no answer. */
function ask<Answer>(question: () => Answer): Answer | undefined {
  const answer = ++questions > DEEPEST ? undefined : question();
  questions--;
  return answer;
}

/**
 * A feed that reads other streams. Opening, polling, waking, pinging and closing each go through a pipeline layer by
 * layer, and this keeps a long one from overflowing the stack.
 */
export class Layer<T> implements Feed<T> {
  readonly #wake: Wake;
  #feed?: Feed<T>;
  /** What the next poll gives, if that is known: the result of a postponed call, or `WAIT` until it has been made. */
  #held?: () => T | End | Wait;
  #woken = false;
  #lastPing?: Ping;
  #answered = false;

  constructor(open: (wake: Wake) => Feed<T>, wake: Wake) {
    this.#wake = wake;
    this.#call(() => {
      this.#feed = open(() => {
        this.#woken = true;
        nested(wake);
      });
      return undefined;
    });
  }

  get pushed(): boolean | undefined {
    return ask(() => this.#feed?.pushed);
  }

  poll(): T | End | Wait {
    const held = this.#held;
    if (held) {
      if (held !== waiting) this.#held = undefined;
      return held();
    }
    if (depth >= DEEPEST) {
      this.#call(() => {
        const value = this.#feed!.poll();
        return value === WAIT ? undefined : () => value;
      });
      return WAIT;
    }
    depth++;
    try {
      return this.#feed!.poll();
    } finally {
      ascend();
    }
  }

  /** A ping goes on once, by however many routes it comes. One that is postponed counts as answered. */
  ping(ping: Ping): boolean {
    if (ping !== this.#lastPing) {
      this.#lastPing = ping;
      this.#answered = true;
      nested(() => (this.#answered = !!this.#feed?.ping?.(ping)));
    }
    return this.#answered;
  }

  close(): Closing {
    const close = (): Closing => attempt(() => this.#feed?.close?.());
    if (depth >= DEEPEST || this.#held === waiting)
      return new Promise(resolve => postponed.push(() => resolve(close())));
    let closing: Closing;
    nested(() => (closing = close()));
    return closing;
  }

  seal(): boolean {
    return !!this.#feed?.seal?.();
  }

  backlog(): number {
    return (ask(() => this.#feed?.backlog?.()) ?? 0) + (this.#held ? 1 : 0);
  }

  #call(work: () => (() => T | End | Wait) | undefined): void {
    this.#held = waiting;
    nested(() => {
      const opening = !this.#feed;
      this.#woken = false;
      try {
        this.#held = work();
      } catch (error) {
        this.#held = () => {
          throw error;
        };
      }
      if (this.#held || this.#woken || opening) this.#wake();
    });
  }
}

const waiting = (): Wait => WAIT;
