import type { Writable } from 'node:stream';
import { refuse } from '../../base/checks.js';
import { nextTurn } from '../../base/host.js';
import { DONE } from '../../base/outcome.js';
import { closeUnread, type Recipe } from '../../engine/recipe.js';
import type { EventName, Listener, Placing } from './listeners.js';
import { Session } from './session.js';

/**
 * A Node stream has one consumer, and a `Stream` can have many, whose calls all come to the one object. This sorts them
 * into sessions. It relies on how Node's own consumers work: each makes its calls in one go, and ends with `close`.
 */
export class Consumers {
  readonly #recipe: Recipe;
  readonly #sessions = new Set<Session>();
  /** The session that new listeners join. */
  #joinable?: Session;
  /** The session whose listener is running. */
  #calling?: Session;
  #starts = 0;

  constructor(recipe: Recipe) {
    this.#recipe = recipe;
    recipe.onRun = run => {
      const waiting = [...this.#sessions].filter(({ started }) => !started);
      // Each `pipeline` gets a run of its own. Other listeners are content with whichever comes.
      const first = waiting.find(session => session.isPipeline);
      for (const session of waiting) if (!session.isPipeline || session === first) session.follow(run);
      if (this.#joinable?.started && waiting.includes(this.#joinable)) this.#joinable = undefined;
    };
  }

  listen(stream: object, event: EventName, listener: Listener, placing: Placing): void {
    if (event === 'readable') refuse('on', 'the stream', "Readable.from(stream), for 'readable' and read()", stream);
    const session = this.#join();
    const call = (...parameters: unknown[]): void => {
      const outer = this.#calling;
      this.#calling = session;
      try {
        listener.apply(stream, parameters);
      } finally {
        this.#calling = outer;
      }
    };
    session.listeners.allow(event, session.readable.getMaxListeners.call(stream));
    session.listeners.add(event, listener, call, placing);
    if (event === 'data') this.#start(session);
    if (event === 'close' && session.started) this.#joinable = undefined;
  }

  /** Removes one listener, as Node does. If several consumers have added the same, it is the caller's or the latest. */
  unlisten(event: EventName, listener: Listener): void {
    const candidates = [...this.all(), ...this.addressed()];
    const owner = candidates.findLast(({ listeners }) => listeners.find(event, listener));
    owner?.listeners.remove(event, listener);
  }

  pipe(destination: Writable, options?: { end?: boolean }): void {
    if (this.#joinable?.destination) this.#joinable = undefined;
    const session = this.#join();
    this.#start(session);
    session.pipe(destination, options);
  }

  pause(): void {
    // Before the first consumer, this holds back a `data` listener that is still to come. Later it could be the last
    // call of a consumer who has gone, which must not stall the next one.
    if (!this.#starts) this.#join();
    for (const { readable } of this.addressed()) readable.pause();
  }

  resume(): void {
    if (!this.#live().length) this.#start(this.#join());
    for (const { readable, destination } of this.addressed()) if (!destination?.writableNeedDrain) readable.resume();
  }

  /** Who a call is about: the session whose listener makes it, or else all. */
  addressed(): Session[] {
    return this.#calling ? [this.#calling] : this.all();
  }

  all(): Session[] {
    return [...this.#sessions];
  }

  /**
   * The caller is not known, but a consumer destroys its streams together, so a session whose run or destination has
   * just gone is taken to be the caller's. Frameworks also destroy a reply that has been sent, with no error, and that
   * must not cut off the next one.
   */
  destroy(error?: Error): void {
    const sessions = this.all();
    const reused = this.#starts > 1;
    if (!sessions.length && !this.#recipe.runs) closeUnread([this.#recipe]);
    process.nextTick(() => {
      const known = sessions.filter(session => this.#sessions.has(session));
      const gone = known.filter(({ readable, destination }) => readable.destroyed || destination?.destroyed);
      const meant = gone.length
        ? gone.slice(0, 1)
        : known.filter(({ destination }) => error || !(destination && reused));
      // Listeners that came just after the call, as in `once(stream.destroy(), 'close')`, are about it too.
      const late = this.#joinable;
      if (late && !late.started && !late.isPipeline && !sessions.includes(late)) meant.push(late);
      for (const session of meant) {
        this.#sessions.delete(session);
        if (!session.started && !this.#recipe.runs) closeUnread([this.#recipe]);
        // An error that nobody listens for was meant for a consumer who has gone.
        session.readable.destroy(session.readable.listenerCount('error') ? error : undefined);
      }
    });
  }

  #live(): Session[] {
    return this.all().filter(({ started, readable }) => started && !readable.destroyed);
  }

  #start(session: Session): void {
    if (session.started) return;
    this.#starts++;
    session.startRun(this.#recipe);
  }

  #join(): Session {
    if (this.#joinable && !this.#joinable.readable.destroyed) return this.#joinable;
    const session = new Session();
    this.#joinable = session;
    this.#sessions.add(session);
    session.readable.once('close', () => {
      // Most consumers call `destroy` after the end. A `pipeline` that succeeded does not.
      if (session.isPipeline && session.readable.readableEnded) this.#sessions.delete(session);
      else nextTurn(() => this.#sessions.delete(session));
    });
    process.nextTick(() => this.#settle(session));
    return session;
  }

  /** Listeners that came with no `pipe` are about the run that is under way or, for `finished`, has been. */
  #settle(session: Session): void {
    if (this.#joinable === session && (session.started || session.isPipeline)) this.#joinable = undefined;
    if (session.started || session.isPipeline || session.readable.destroyed) return;
    const recipe = this.#recipe;
    const run = [...(recipe.runs ?? [])].at(-1);
    if (run) session.follow(run);
    else if (recipe.runs && session.readable.listenerCount('finish')) {
      session.started = true;
      session.readable.resume();
      session.end(recipe.latest ?? DONE);
    }
    if (session.started && this.#joinable === session) this.#joinable = undefined;
  }
}
