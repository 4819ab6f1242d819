import { attempt, type Closing } from '../base/promises.js';
import { Queue } from '../base/queue.js';
import type { Feed, Wake } from './feed.js';
import { type End, type Wait, WAIT } from './marks.js';
import type { Ping } from './ping.js';
import type { RunContext } from './recipe.js';

/** How many layers may be on the call stack at once. A call past that is postponed until the stack has unwound. */
const DEEPEST = 64;
const postponed = /* @__PURE__ */ new Queue<() => unknown>();
let depth = 0;

/** Makes a call now or, if the stack is deep, before the outermost layer returns. */
function nested<Result>(call: () => Result): Result | undefined {
  if (depth >= DEEPEST) {
    postponed.push(call);
    return undefined;
  }
  depth++;
  try {
    return call();
  } finally {
    // The count is lowered before anything is called, so that it stays right even after a stack overflow.
    if (--depth === 0 && postponed.length) catchUp();
  }
}

function catchUp(): void {
  nested(() => {
    while (postponed.length) postponed.shift()();
  });
}

/**
 * `seal` and `pushed` must answer synchronously. Past `DEEPEST` layers the answer is false, rather than a stack
 * overflow, and so the queue is not drained.
 */
const ask = (question: () => boolean | undefined): boolean => depth < DEEPEST && !!nested(question);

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

  constructor(open: (wake: Wake, context: RunContext) => Feed<T>, wake: Wake, context: RunContext) {
    this.#wake = wake;
    const onWake: Wake = stop => {
      this.#woken = true;
      nested(stop ? () => wake(stop) : wake);
    };
    this.#call(() => {
      this.#feed = open(onWake, context);
      return undefined;
    });
  }

  get pushed(): boolean {
    return ask(() => this.#feed?.pushed);
  }

  get reason(): unknown {
    return this.#feed?.reason;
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
    // This is `nested` written out, which saves a closure for each value.
    depth++;
    try {
      return this.#feed!.poll();
    } finally {
      if (--depth === 0 && postponed.length) catchUp();
    }
  }

  /**
   * A ping that comes by several routes is passed on once. If it has to be postponed, this assumes that it will be
   * answered.
   */
  ping(ping: Ping): boolean {
    if (ping !== this.#lastPing) {
      this.#lastPing = ping;
      this.#answered = true;
      const late = depth >= DEEPEST;
      nested(() => {
        this.#answered = !!this.#feed?.ping?.(ping);
        if (late && !this.#answered) ping.onAnswered?.();
      });
    }
    return this.#answered;
  }

  close(earlier?: Closing): Closing {
    const close = (): Closing => attempt(() => this.#feed?.close?.(earlier));
    if (depth < DEEPEST && this.#held !== waiting) return nested(close);
    return new Promise(resolve => postponed.push(() => resolve(close())));
  }

  seal(promptly?: boolean): boolean {
    return ask(() => this.#feed?.seal?.(promptly));
  }

  /** Does `work` now or postponed, and keeps its result or error for the next poll. */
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
