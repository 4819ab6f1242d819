import { attempt, type Closing } from '../base/promises.js';
import { Queue } from '../base/queue.js';
import type { Feed, Wake } from './feed.js';
import { type End, type Wait, WAIT } from './marks.js';
import type { Ping } from './ping.js';
import type { RunContext } from './recipe.js';

const DEEPEST = 64;
const postponed = /* @__PURE__ */ new Queue<() => unknown>();
let depth = 0;

/** Makes a call now or, if the stack is deep, before the outermost layer returns. */
function nested<Result>(call: () => Result): Result | undefined {
  if (depth >= DEEPEST) return void postponed.push(call);
  depth++;
  try {
    return call();
  } finally {
    // Nothing is called before the count is right, so not even a stack overflow can leave it wrong.
    if (--depth === 0 && postponed.length) catchUp();
  }
}

function catchUp(): void {
  nested(() => {
    while (postponed.length) postponed.shift()();
  });
}

/** A question cannot be postponed, so one about too long a chain has no answer. */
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
    this.#call(() => void (this.#feed = open(onWake, context)));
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
    // `nested`, written out: each value comes this way.
    depth++;
    try {
      return this.#feed!.poll();
    } finally {
      if (--depth === 0 && postponed.length) catchUp();
    }
  }

  /** A ping goes on once, by however many routes it comes. One that is postponed counts as answered. */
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
