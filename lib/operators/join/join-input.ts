import { now } from '../../base/host.js';
import { Queue } from '../../base/queue.js';
import type { Inlet } from '../../kit/inlet.js';
import type { Join, Side } from './join.js';

/** How many values a side may be read beyond what the other side's time calls for, to begin with. */
const LEAST_LEAD = 256;

/** The source of one side of a join: how far it has run ahead, and for how long it has been silent. */
export class JoinInput {
  readonly inlet: Inlet<unknown>;
  readonly side: Side;
  /** When a read of it was first found pending. */
  silentSince: number | undefined;
  /** The first time of the other side. Until this side has had a value, it is idle from there. */
  #borrowedTime = -Infinity;
  readonly #join: Join;
  /** This side's latest time after each of the values that were read with no need. */
  readonly #lead = new Queue<number>();
  #allowedLead = LEAST_LEAD;

  constructor(inlet: Inlet<unknown>, join: Join, side: Side) {
    this.inlet = inlet;
    this.#join = join;
    this.side = side;
  }

  /** Whether so many of its values are too far ahead to have a partner yet that it should wait for the other side. */
  isFarAhead(): boolean {
    this.#trimLead();
    return this.#lead.length >= this.#allowedLead;
  }

  onValue(): void {
    this.silentSince = undefined;
    this.#lead.push(this.side.latestTime);
    this.#trimLead();
  }

  /** The other side may be silent for good, or may not move until this one does. So wait for it less often. */
  onWaitedInVain(): void {
    this.#allowedLead *= 4;
  }

  onWaitedWithSuccess(): void {
    this.#allowedLead = Math.max(this.#allowedLead / 2, LEAST_LEAD);
  }

  /** When this side will have been silent for so long that the other side's earliest value can be given up. */
  idleDeadline(idle: number): number {
    const { within, lateness } = this.#join;
    const { held } = this.#join.opposite(this.side);
    const hasHadValue = this.side.latestTime > -Infinity;
    if (this.inlet.ready() || this.inlet.ended || (!hasHadValue && !held.size)) return Infinity;
    this.silentSince ??= now();
    if (!hasHadValue && this.#borrowedTime === -Infinity) this.#borrowedTime = held.earliest;
    const timeToGo = held.earliest + within + lateness - (hasHadValue ? this.side.latestTime : this.#borrowedTime);
    return this.silentSince + Math.max(idle, timeToGo);
  }

  #trimLead(): void {
    const join = this.#join;
    const other = join.opposite(this.side);
    const needed = Math.max(other.latestTime + join.within + join.lateness, other.idleUntil);
    while (this.#lead.length && this.#lead.peek() <= needed) this.#lead.shift();
  }
}
