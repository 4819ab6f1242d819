/** A set of objects that mostly has one member or none. It then takes a quarter of the memory of a `Set`. */
export class SmallSet<T extends object> {
  #first?: T;
  #rest?: Set<T>;

  get size(): number {
    return (this.#first ? 1 : 0) + (this.#rest?.size ?? 0);
  }

  /** The members as they are now, in the order of adding. */
  get list(): T[] {
    const rest = [...(this.#rest ?? [])];
    return this.#first ? [this.#first, ...rest] : rest;
  }

  add(member: T): void {
    if (!this.size) this.#first = member;
    if (member === this.#first) return;
    this.#rest ??= new Set();
    this.#rest.add(member);
  }

  delete(member: T): boolean {
    if (member !== this.#first) return !!this.#rest?.delete(member);
    this.#first = undefined;
    return true;
  }
}
