/** A set that is quick to loop over, where joining or leaving does not disturb a loop that is under way. */
export class Roster<T> extends Set<T> {
  #list?: T[];

  /** The members as they are now. A later change makes a new array, and leaves this one as it is. */
  get list(): readonly T[] {
    this.#list ??= [...this];
    return this.#list;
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
