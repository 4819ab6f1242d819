/** One reader's place in a consumer group, and its options with the defaults filled in. Times are in milliseconds. */
export interface Member {
  readonly group: string;
  readonly consumer: string;
  readonly hasRandomName: boolean;
  readonly quantity: number;
  readonly claimAfter: number;
  readonly keepFor: number;
  readonly maximumDeliveries: number;
}
