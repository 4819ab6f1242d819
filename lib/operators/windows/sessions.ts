import { firstIndex } from '../../base/first-index.js';
import { Heap } from '../../base/heap.js';
import { toMillis } from '../../base/interval.js';
import { after, type MaybePromise } from '../../base/promises.js';
import { Queue } from '../../base/queue.js';
import { millisOf } from '../../base/times.js';
import type { Scope } from '../../kit/scope.js';
import { OpenWindows } from './open-windows.js';
import { Timeline } from './timeline.js';
import type { SessionOptions, TimeWindow } from './window-options.js';

/**
 * A value that comes out of order must be folded before later ones, so folding is put off. It begins once a session
 * holds this many values, and then only for those that are more than a gap behind `closedUntil`.
 */
const MOST_UNFOLDED = 1000;

interface Session<T, Key, Value> {
  readonly owner: Owner<T, Key, Value>;
  /** Its place in the order of opening, which decides between sessions with the same end. */
  readonly serial: number;
  start: number;
  end: number;
  /** Its end when it joined the heap. It is put back in its right place only when it comes to the top. */
  queuedEnd: number;
  isAbsorbed: boolean;
  readonly unfolded: Timeline<T>;
  /** How many unfolded values make it time to fold. */
  foldAt: number;
  folded: { value: Value } | undefined;
}

/** What is known of one key. */
interface Owner<T, Key, Value> {
  readonly key: Key;
  /** Its open sessions, in order of time. */
  readonly sessions: Session<T, Key, Value>[];
  /** An earlier value is late, since what it belongs with has been emitted or folded. */
  floor: number;
}

/** Windows that last while the values of a key are less than a gap apart. */
export class Sessions<T, Key, Value> extends OpenWindows<T, Key, Value> {
  readonly #gap: number;
  readonly #owners = new Map<Key, Owner<T, Key, Value>>();
  readonly #byEnd = new Heap<Session<T, Key, Value>>((a, b) => (a.queuedEnd - b.queuedEnd || a.serial - b.serial) < 0);
  /** The keys of closed sessions, with their ends. They are remembered for one more gap, to tell late values. */
  readonly #closed = new Queue<{ key: Key; end: number }>();
  #opened = 0;

  constructor(scope: Scope, options: SessionOptions<T, Key, Value>) {
    super(scope, options);
    this.#gap = toMillis(options.gap);
  }

  add(value: T): unknown {
    const { time: timeOf, reduce } = this.options;
    const time = millisOf('windowBy', timeOf(value));
    const key = this.keyOf?.(value) as Key;
    const owner = this.#owners.get(key);
    const index = owner ? indexFor(owner.sessions, time) : 0;
    const near = owner?.sessions[index];
    const joins = near !== undefined && time + this.#gap > near.start;
    if ((owner && time < owner.floor) || (!joins && time + this.#gap <= this.closedUntil))
      return this.late(value, time);
    const session = joins ? this.#extend(near, index, time) : this.#open(owner ?? this.#addOwner(key), index, time);
    this.passTime(time);
    session.unfolded.add(time, value);
    if (!joins && this.size > this.maximum && !this.haveDue()) this.tooMany();
    return reduce && session.unfolded.length >= session.foldAt ? this.#foldOldValues(session) : undefined;
  }

  nextEnd(): number {
    const heap = this.#byEnd;
    for (;;) {
      const session = heap.least;
      if (!session) return Infinity;
      if (session.queuedEnd === session.end && !session.isAbsorbed) return session.end;
      heap.pop();
      session.queuedEnd = session.end;
      if (!session.isAbsorbed) heap.push(session);
    }
  }

  closeNext(): MaybePromise<TimeWindow<Key, Value>[]> {
    this.nextEnd();
    const session = this.#byEnd.pop();
    const { owner, start, end } = session;
    const { key } = owner;
    owner.sessions.shift();
    owner.floor = Math.max(owner.floor, end);
    this.size--;
    this.#closed.push({ key, end });
    this.#forgetOldKeys();
    const values = session.unfolded.takeUntil(Infinity);
    if (!this.options.reduce) return [{ start, end, key, value: values as Value }];
    return after(this.#foldAll(session, values), () => [{ start, end, key, value: session.folded!.value }]);
  }

  /** Any session of this key that has been forgotten ended by the floor that it gets here. */
  #addOwner(key: Key): Owner<T, Key, Value> {
    const owner = { key, sessions: [], floor: this.closedUntil - this.#gap };
    this.#owners.set(key, owner);
    return owner;
  }

  #open(owner: Owner<T, Key, Value>, index: number, time: number): Session<T, Key, Value> {
    const end = time + this.#gap;
    const session: Session<T, Key, Value> = {
      owner,
      serial: this.#opened++,
      start: time,
      end,
      queuedEnd: end,
      isAbsorbed: false,
      unfolded: new Timeline(),
      foldAt: MOST_UNFOLDED,
      folded: undefined,
    };
    owner.sessions.splice(index, 0, session);
    this.#byEnd.push(session);
    this.size++;
    return session;
  }

  /** Makes `session` cover `time`. If it then reaches the next session of its key, it absorbs that one. */
  #extend(session: Session<T, Key, Value>, index: number, time: number): Session<T, Key, Value> {
    const { sessions } = session.owner;
    session.start = Math.min(session.start, time);
    session.end = Math.max(session.end, time + this.#gap);
    if (index + 1 < sessions.length && sessions[index + 1].start < session.end) {
      const [next] = sessions.splice(index + 1, 1);
      next.isAbsorbed = true;
      session.end = next.end;
      session.unfolded.addAll(next.unfolded);
      this.size--;
    }
    return session;
  }

  #foldOldValues(session: Session<T, Key, Value>): unknown {
    const limit = this.closedUntil - this.#gap;
    const values = session.unfolded.takeUntil(limit);
    session.foldAt = Math.max(MOST_UNFOLDED, 2 * session.unfolded.length);
    if (!values.length) return undefined;
    session.owner.floor = Math.max(session.owner.floor, limit);
    return this.#foldAll(session, values);
  }

  #foldAll(session: Session<T, Key, Value>, values: T[], from = 0): unknown {
    session.folded ??= { value: this.emptyValue() };
    for (let index = from; index < values.length; index++) {
      const folding = this.fold(session.folded, values[index]);
      if (folding) return this.#foldRestAfter(folding, session, values, index + 1);
    }
    return undefined;
  }

  #foldRestAfter(folding: PromiseLike<unknown>, session: Session<T, Key, Value>, values: T[], from: number): unknown {
    return this.afterFold(folding, () => this.#foldAll(session, values, from));
  }

  #forgetOldKeys(): void {
    const closed = this.#closed;
    while (closed.length && closed.peek().end + this.#gap <= this.closedUntil) {
      const { key, end } = closed.shift();
      const owner = this.#owners.get(key);
      if (owner && !owner.sessions.length && owner.floor <= end) this.#owners.delete(key);
    }
  }
}

/** The index of the first of `sessions` that ends after `time`. */
const indexFor = (sessions: readonly { end: number }[], time: number): number =>
  firstIndex(sessions, ({ end }) => end > time);
