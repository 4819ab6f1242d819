/** A sum that carries what rounding drops from each addition, by Neumaier's method. */
export class Total {
  #sum = 0;
  #dropped = 0;

  add(value: number): number {
    const before = this.#sum;
    const sum = (this.#sum = before + value);
    if (!Number.isFinite(sum)) return sum;
    this.#dropped += Math.abs(before) >= Math.abs(value) ? before - sum + value : value - sum + before;
    return sum + this.#dropped;
  }
}
