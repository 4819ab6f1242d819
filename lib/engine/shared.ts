import type { Feed, Wake } from './feed.js';
import { Hub, type Seat } from './hub.js';
import type { Ping } from './ping.js';
import type { Recipe, RunContext } from './recipe.js';
import { Run } from './run.js';

/** A hub whose source is a stream, so that pings and requests to drain go up through it. */
export class StreamHub<T> extends Hub<T> {
  /** Its one reader has told the source to end. A reader who joined now would get that end too. */
  sealed = false;
  #lastPing?: Ping;

  constructor(source: Recipe<T>, slack?: number) {
    // What is shared belongs to no one reader's `monitor`.
    super((wake, { enter }) => new Run(source, wake, { enter }), slack);
  }

  override open(wake: Wake, context: RunContext, seat: Seat<T> = this.reserve()): Feed<T> {
    const feed = super.open(wake, context, seat);
    return {
      ...feed,
      seal: promptly => (promptly ? this.#endFor(seat, () => this.feed?.seal?.(true)) : feed.seal!()),
      ping: ping => (ping.final ? this.#endFor(seat, () => this.#forward(ping)) : this.#forward(ping)),
    };
  }

  #forward(ping: Ping): boolean {
    if (ping === this.#lastPing) return true;
    this.#lastPing = ping;
    return !!this.feed?.ping?.(ping);
  }

  /** Asks the source to end early, unless that would end the run for another reader. */
  #endFor(seat: Seat<T>, ask: () => boolean | undefined): boolean {
    if (this.seats.size > 1 || !this.seats.has(seat)) return false;
    const wasSealed = this.sealed;
    // Set beforehand, because queued values can reach a handler, which may join, before `ask` returns.
    this.sealed = true;
    const agreed = !!ask();
    this.sealed = agreed || wasSealed;
    return agreed;
  }
}

/** One run of `source` for all its readers. `join` gets the seat of each reader who finds a run under way. */
export function shared<T>(source: Recipe<T>, name?: string, slack?: number, join?: (seat: Seat<T>) => void): Recipe<T> {
  let hub = new StreamHub(source, slack);
  const open = (wake: Wake, context: RunContext): Feed<T> => {
    if (hub.sealed) hub = new StreamHub(source, slack);
    const seat = hub.reserve();
    if (hub.feed) join?.(seat);
    return hub.open(wake, context, seat);
  };
  return { name, open, inputs: [source], drains: true };
}
