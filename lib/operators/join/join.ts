import { toMillis } from '../../base/interval.js';
import { keyed } from '../../base/keys.js';
import { Queue } from '../../base/queue.js';
import { millisOf } from '../../base/times.js';
import { HeldValues } from './held-values.js';
import type { JoinOptions, Unmatched } from './join-options.js';

export type AnyJoinOptions = JoinOptions<unknown, unknown, unknown, Unmatched>;

export interface Row {
  key: unknown;
  left: unknown;
  right: unknown;
}

/** One side of a join: the values that it holds, and how far its time has got. */
export class Side {
  readonly name: 'left' | 'right';
  readonly held = new HeldValues();
  readonly keyOf: (value: unknown) => unknown;
  readonly timeOf: (value: unknown) => number;
  readonly comesAlone: boolean;
  /** The latest time that its values have had, or `Infinity` once it has ended. */
  latestTime = -Infinity;
  /** The latest time of the other side's values that were given up because this side was idle. */
  idleUntil = -Infinity;

  constructor(name: 'left' | 'right', options: AnyJoinOptions) {
    const { key, time } = options[name];
    const option = `${name}.time`;
    this.name = name;
    this.keyOf = keyed('joinBy', key)!;
    this.timeOf = value => millisOf('joinBy', time(value), option);
    this.comesAlone = options.unmatched === name || options.unmatched === 'both';
  }
}

/** Pairs the values of two sides, in whatever order they are read, and forgets each once no partner can come. */
export class Join {
  readonly left: Side;
  readonly right: Side;
  readonly within: number;
  readonly lateness: number;
  /** The results that have not been taken yet. */
  readonly rows = new Queue<Row>();
  readonly #onLate: AnyJoinOptions['onLate'];
  readonly #maximumHeld: number;

  constructor(options: AnyJoinOptions) {
    this.left = new Side('left', options);
    this.right = new Side('right', options);
    this.within = toMillis(options.within);
    this.lateness = toMillis(options.lateness ?? 0);
    this.#onLate = options.onLate;
    this.#maximumHeld = options.maximumHeld ?? 1e6;
  }

  get isFull(): boolean {
    return this.left.held.size + this.right.held.size >= this.#maximumHeld;
  }

  opposite(side: Side): Side {
    return side === this.left ? this.right : this.left;
  }

  /** Returns what `onLate` returns, which the caller must wait for if it is a promise. */
  add(side: Side, value: unknown): unknown {
    const time = side.timeOf(value);
    const isLate = side.latestTime - time > this.lateness || time <= side.idleUntil + this.within;
    if (isLate) return this.#late(side, value, time);
    const key = side.keyOf(value);
    const other = this.opposite(side);
    if (time > side.latestTime) this.passTime(side, time);
    const partners = other.held.near(key, time, this.within);
    for (const partner of partners) {
      partner.hasPartner = true;
      this.#emit(side, key, value, partner.value);
    }
    if (this.#canBeMatched(time, other)) {
      if (this.isFull) this.#overflow();
      side.held.add(key, value, time, partners.length > 0);
    } else if (!partners.length && side.comesAlone) {
      this.#emit(side, key, value, undefined);
    }
    return undefined;
  }

  /** Moves a side's time on, to `Infinity` at its end. */
  passTime(side: Side, time: number): void {
    side.latestTime = time;
    this.#expire(side);
  }

  /** Gives up waiting for the idle `side` to match the other side's earliest value. */
  giveUpOn(side: Side): void {
    side.idleUntil = this.opposite(side).held.earliest;
    this.#expire(side);
  }

  #overflow(): never {
    const fault = `more than ${this.#maximumHeld} values would have to wait for partners`;
    throw new RangeError(`joinBy: ${fault}. Make within or lateness shorter, set idle, or raise maximumHeld`);
  }

  /** Whether `side` can still have a partner for a value of the other side with this time. */
  #canBeMatched(time: number, side: Side): boolean {
    if (side.latestTime === Infinity) return false;
    return side.latestTime - time <= this.within + this.lateness && time > side.idleUntil;
  }

  /** Removes the other side's values for which `side` can have no more partners. */
  #expire(side: Side): void {
    const other = this.opposite(side);
    while (other.held.size && !this.#canBeMatched(other.held.earliest, side)) {
      const { key, value, hasPartner } = other.held.removeEarliest();
      if (!hasPartner && other.comesAlone) this.#emit(other, key, value, undefined);
    }
  }

  #emit(side: Side, key: unknown, value: unknown, partner: unknown): void {
    this.rows.push(side === this.left ? { key, left: value, right: partner } : { key, left: partner, right: value });
  }

  #late(side: Side, value: unknown, time: number): unknown {
    const onLate = this.#onLate;
    if (onLate) return onLate(value, side.name);
    const fault = `a ${side.name} value for the time ${time} came too late to meet all its partners`;
    throw new RangeError(`joinBy: ${fault}. Allow more lateness, or take such values with onLate`);
  }
}
