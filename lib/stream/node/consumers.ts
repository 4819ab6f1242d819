import type { Writable } from 'node:stream';
import { refuse } from '../../base/checks.js';
import { nextTurn } from '../../base/host.js';
import { DONE } from '../../base/outcome.js';
import { closeUnread, type Recipe } from '../../engine/recipe.js';
import type { EventName, Listener, ListenerOptions } from './listeners.js';
import { Session } from './session.js';

/**
 * A Node stream has one consumer, such as a `pipeline` or an HTTP reply. A `Stream` can have many, and they all call
 * methods such as `on` and `pipe` on the same object. This class groups those calls into one `Session` for each
 * consumer. It relies on how Node's own consumers work: each makes its calls in one tick, and listens for `close` last.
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
      // Each `pipeline` follows a different run. Other waiting listeners all follow the first run that starts.
      const first = waiting.find(session => session.isPipeline);
      for (const session of waiting) if (!session.isPipeline || session === first) session.follow(run);
      if (this.#joinable?.started && waiting.includes(this.#joinable)) this.#joinable = undefined;
    };
  }

  listen(stream: object, event: EventName, listener: Listener, options: ListenerOptions): void {
    if (event === 'readable') refuse('on', 'the stream', "wrapped in Readable.from(stream) to use 'readable'", stream);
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
    session.listeners.setLimit(event, session.readable.getMaxListeners.call(stream));
    session.listeners.add(event, listener, call, options);
    if (event === 'data') this.#start(session);
    if (event === 'close' && session.started) this.#joinable = undefined;
  }

  /** Removes one listener, as Node does: from the calling session if that has it, or else from the latest that does. */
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
    // Before any consumer has started, a pause makes a session, so that it holds back a `data` listener added
    // afterwards. Later it does not: the call may come from a consumer that has gone, and must not stall the next one.
    if (!this.#starts) this.#join();
    for (const { readable } of this.addressed()) readable.pause();
  }

  resume(): void {
    if (!this.#live().length) this.#start(this.#join());
    for (const { readable, destination } of this.addressed()) if (!destination?.writableNeedDrain) readable.resume();
  }

  /**
   * The sessions that a call applies to. A call from inside a listener applies to that listener's session, and any
   * other to all.
   */
  addressed(): Session[] {
    return this.#calling ? [this.#calling] : this.all();
  }

  all(): Session[] {
    return [...this.#sessions];
  }

  /**
   * Destroys the caller's session, which has to be guessed. A consumer destroys all its streams together, so a session
   * whose run or destination has just gone is taken to be the caller's. If there is none, all sessions are destroyed,
   * with one exception. Frameworks also call `destroy()` with no error after a reply has been sent, so on a stream that
   * has been reused such a call spares the piped sessions, which may be serving the next reply.
   */
  destroy(error?: Error): void {
    const sessions = this.all();
    const reused = this.#starts > 1;
    if (!sessions.length && !this.#recipe.runs) closeUnread([this.#recipe]);
    process.nextTick(() => {
      const known = sessions.filter(session => this.#sessions.has(session));
      const gone = known.filter(({ readable, destination }) => readable.destroyed || destination?.destroyed);
      const targets = gone.length
        ? gone.slice(0, 1)
        : known.filter(({ destination }) => error || !(destination && reused));
      // The call also applies to listeners added just after it, as in `once(stream.destroy(), 'close')`.
      const late = this.#joinable;
      if (late && !late.started && !late.isPipeline && !sessions.includes(late)) targets.push(late);
      for (const session of targets) {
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

  /**
   * Runs a tick after a session was made. If the session has only listeners and no run of its own, it follows the run
   * that is under way. If there is none, the listeners of Node's `finished` are told how the latest run ended.
   */
  #settle(session: Session): void {
    if (this.#joinable === session && (session.started || session.isPipeline)) this.#joinable = undefined;
    if (session.started || session.isPipeline || session.readable.destroyed) return;
    const recipe = this.#recipe;
    const run = recipe.runs?.list.at(-1);
    if (run) session.follow(run);
    else if (recipe.runs && session.readable.listenerCount('finish')) {
      session.started = true;
      session.readable.resume();
      session.end(recipe.latest ?? DONE);
    }
    if (session.started && this.#joinable === session) this.#joinable = undefined;
  }
}
