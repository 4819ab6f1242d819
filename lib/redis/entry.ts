/** One delivery of an entry. */
export interface RedisEntry<T> {
  /** Its id in the stream, the same for each delivery. */
  id: string;
  /** Its parsed value. */
  value: T;
  /** 1 the first time. */
  deliveries: number;
  /** Marks it as finished. Until then it can be delivered again. */
  ack(): Promise<void>;
  /** Restarts its `claimAfter` timer, for long work. Resolves to `false` if the entry is no longer this reader's. */
  extend(): Promise<boolean>;
}

/** What `fromRedisStream` emits. */
export interface ReleasableRedisEntry<T> extends RedisEntry<T> {
  /**
   * Gives it back, to be delivered again without waiting out `claimAfter`. This delivery counts towards
   * `maximumDeliveries`. It does nothing if the entry has been acknowledged or delivered again.
   */
  release(): Promise<void>;
}

/** Names one delivery of an entry. */
export interface Claim {
  id: string;
  deliveries: number;
}

/** An entry that has been fetched and parsed. */
export interface Delivery<T> extends Claim {
  value: T;
}

/** An entry as Redis gives it. `fields` alternates names and contents. Only a claim gives the delivery count. */
export type RawEntry<Text = string> = [id: string, fields: Text[], deliveries?: number];

/** What a script returns for an entry that has too many fields for Lua to copy to the dead letters. */
export type Oversized = [id: string, reason: string];
