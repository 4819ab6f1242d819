import { auctionEvents } from '../../examples/nexmark/events.js';
import { loops } from '../nexmark-loops.js';
import { generate, mix, pullrx } from '../work.js';

const items = 1_000_000;

/** For each query, a number from its row. Rows come in different orders, so the checksum is their sum. */
const WEIGHTS = {
  1: row => row.auction + row.bidder + Math.round(row.euros),
  2: row => row.auction + row.price,
  3: row => mix(row.person, row.auction),
  5: row => mix(row.auction, row.bids),
  7: row => mix(row.bidder, row.price),
  8: row => mix(row.person, row.auction),
  11: row => mix(row.bidder, row.bids) + row.end - row.start,
};

/** RxJS has no windows or joins by the values' own time, so it can express only these two. */
const IN_RXJS = {
  1: ({ filter, map }) => [
    filter(event => event.kind === 'bid'),
    map(({ auction, bidder, price }) => ({ auction, bidder, euros: price * 0.908 })),
  ],
  2: ({ filter, map }) => [
    filter(event => event.kind === 'bid' && event.auction % 123 === 0),
    map(({ auction, price }) => ({ auction, price })),
  ],
};

function nexmark([number, weigh]) {
  const add = (total, row) => (total + weigh(row)) & 0x3fffffff;
  const contestants = {
    async pullrx() {
      const [{ reduce }, { queries }] = [await pullrx(), await import('../../examples/nexmark/queries.js')];
      return () => reduce(queries[number](auctionEvents(items)), add, 0);
    },
    'hand-written loop': () => async () => {
      let total = 0;
      await loops[number](auctionEvents(items), row => (total = add(total, row)));
      return total;
    },
  };
  if (IN_RXJS[number]) {
    contestants.RxJS = async () => {
      const rxjs = await import('rxjs');
      return () =>
        rxjs.lastValueFrom(rxjs.from(auctionEvents(items)).pipe(...IN_RXJS[number](rxjs), rxjs.reduce(add, 0)));
    };
  }
  return [
    `NEXMark query ${number}`,
    { items, alone: true, unit: 'ns an event', targets: { 'hand-written loop': 0.5, RxJS: 1 }, contestants },
  ];
}

function runningTotals(keys) {
  const keyOf = value => (value * 7919) % keys;
  const plus = (total, value) => (total + value) & 0xffffff;
  const weigh = (checksum, { key, value }) => mix(checksum, key + value);
  const contestants = {
    async pullrx() {
      const { reduce, perKey, Ops } = await pullrx();
      return () => reduce(perKey(generate(items), keyOf, Ops.scan(plus, 0)), weigh, 0);
    },
    async RxJS() {
      const { from, groupBy, mergeMap, scan, map, reduce, lastValueFrom } = await import('rxjs');
      const totalsOf = group =>
        group.pipe(
          scan(plus, 0),
          map(value => ({ key: group.key, value })),
        );
      return () => lastValueFrom(from(generate(items)).pipe(groupBy(keyOf), mergeMap(totalsOf), reduce(weigh, 0)));
    },
  };
  return [
    `perKey of a generator, ${keys.toLocaleString('en-US')} keys`,
    { items, alone: true, targets: keys === 10_000 ? { RxJS: 1 } : {}, contestants },
  ];
}

export const keys = Object.fromEntries([
  ...Object.entries(WEIGHTS).map(nexmark),
  ...[100, 10_000, 100_000].map(runningTotals),
]);
