import type { Feed, Ping, Wake } from './feed.js';
import { Hub, type Seat } from './hub.js';
import { Reader } from './reader.js';
import type { Recipe, Run } from './recipe.js';

/** A hub whose source is a stream, so that pings and requests to drain go up through it. */
export class StreamHub<T> extends Hub<T> {
  #lastPing?: Ping;

  constructor(source: Recipe<T>, slack?: number) {
    // What is shared belongs to no one reader's `monitor`.
    super((wake, { enter }) => new Reader(source, wake, { enter }), slack);
  }

  override open(wake: Wake, run: Run, seat?: Seat<T>): Feed<T> {
    const feed = super.open(wake, run, seat);
    return {
      ...feed,
      seal: promptly => (promptly ? !!this.only && !!this.feed!.seal?.(true) : feed.seal!()),
      ping: ping => {
        // One reader's last ping must not end the run for the others.
        if (ping.final && this.seats.size > 1) return false;
        return this.#lastPing === ping || !!this.feed?.ping?.((this.#lastPing = ping));
      },
    };
  }
}

export function shared<T>(source: Recipe<T>, name?: string, slack?: number): Recipe<T> {
  const hub = new StreamHub(source, slack);
  return { name, open: (wake, run) => hub.open(wake, run), inputs: [source], drains: true };
}
