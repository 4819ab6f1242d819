/** A set that is quick to loop over, where joining or leaving does not disturb a loop that is under way. */
export class Roster<T> {
  readonly #members = new Set<T>();
  #list?: T[];

  get list(): readonly T[] {
    return (this.#list ??= [...this.#members]);
  }

  get size(): number {
    return this.#members.size;
  }

  add(member: T): void {
    this.#list = undefined;
    this.#members.add(member);
  }

  delete(member: T): boolean {
    this.#list = undefined;
    return this.#members.delete(member);
  }
}
