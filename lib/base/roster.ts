export interface Member {
  /** Set by the roster. A member belongs to one roster, once. */
  left?: boolean;
}

/** A list that is quick to loop over, where joining or leaving does not disturb a loop that is under way. */
export class Roster<T extends Member> {
  size = 0;
  /** Those who have left stay here until they are the majority, so that leaving takes constant time. */
  #all: T[] = [];
  #list?: T[];

  get list(): readonly T[] {
    return (this.#list ??= this.#all.filter(member => !member.left));
  }

  add(member: T): void {
    this.#list = undefined;
    this.#all.push(member);
    this.size++;
  }

  delete(member: T): boolean {
    if (member.left) return false;
    member.left = true;
    this.#list = undefined;
    if (--this.size * 2 < this.#all.length) this.#all = this.#all.filter(other => !other.left);
    return true;
  }
}
