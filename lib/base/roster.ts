/** A set that is quick to loop over, where joining or leaving does not disturb a loop that is under way. */
export class Roster<T> extends Set<T> {
  #list?: T[];

  get list(): readonly T[] {
    return (this.#list ??= [...this]);
  }

  override add(member: T): this {
    this.#list = undefined;
    return super.add(member);
  }

  override delete(member: T): boolean {
    this.#list = undefined;
    return super.delete(member);
  }
}
