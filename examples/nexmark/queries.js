// NEXMark's queries, each as a function from a source of events to a stream of rows. Query 11 is Apache Beam's
// addition.
import * as Rx from 'pullrx';
import { LONGEST_DELAY as lateness } from './events.js';

const { Ops } = Rx;
const PERIOD = 10_000;
const time = event => event.time;
const onlyBids = Ops.filter(event => event.kind === 'bid');
const counting = { initial: () => 0, reduce: count => count + 1 };

/** Folds a window into the values with the highest score. */
const highest = scoreOf => ({
  initial: () => [],
  reduce(best, value) {
    const lead = best.length ? scoreOf(value) - scoreOf(best[0]) : 1;
    if (lead === 0) best.push(value);
    return lead > 0 ? [value] : best;
  },
});

/** Each auction as `right`, with its seller as `left`. It reads the events once. */
function withSellers(events, { isWanted, within }) {
  const wanted = Rx.filter(events, event => event.kind !== 'bid' && isWanted(event));
  // Without the prefetch, each bid would wake both branches before the filter dropped it.
  const { people, auctions } = Rx.switcher(Rx.prefetch(wanted, 100), {
    people: event => event.kind === 'person',
    auctions: () => true,
  });
  return Rx.joinBy(people, auctions, {
    left: { key: person => person.id, time },
    right: { key: auction => auction.seller, time },
    within,
    lateness,
  });
}

export const queries = {
  /** What is each bid in euros? */
  1: events =>
    Rx.run(
      events,
      onlyBids,
      Ops.transform(({ auction, bidder, price }) => ({ auction, bidder, euros: price * 0.908 })),
    ),

  /** Which bids are for certain auctions? */
  2: events =>
    Rx.run(
      events,
      Ops.filter(event => event.kind === 'bid' && event.auction % 123 === 0),
      Ops.transform(({ auction, price }) => ({ auction, price })),
    ),

  /** Who in three states sells in category 10? No time limits this join, so what it holds grows. */
  3: events =>
    withSellers(events, {
      isWanted: event => (event.kind === 'person' ? ['CA', 'ID', 'OR'].includes(event.state) : event.category === 10),
      within: Infinity,
    }).pipe(Ops.transform(({ left, right }) => ({ person: left.id, state: left.state, auction: right.id }))),

  /** Every two seconds: which auctions had the most bids in the last ten? */
  5: events =>
    Rx.run(
      events,
      onlyBids,
      Ops.windowBy({ time, lateness, size: PERIOD, step: 2000, key: bid => bid.auction, ...counting }),
      Ops.windowBy({ time: window => window.start, size: 1, ...highest(window => window.value) }),
      Ops.flatMap(({ value }) => value),
      Ops.transform(({ start, key, value }) => ({ start, auction: key, bids: value })),
    ),

  /** What were the highest bids of each ten seconds? */
  7: events =>
    Rx.run(
      events,
      onlyBids,
      Ops.windowBy({ time, lateness, size: PERIOD, ...highest(bid => bid.price) }),
      Ops.flatMap(({ start, value }) => value.map(({ auction, bidder, price }) => ({ start, auction, bidder, price }))),
    ),

  /** Who opened an auction within ten seconds of joining? */
  8: events =>
    withSellers(events, { isWanted: () => true, within: PERIOD }).pipe(
      Ops.transform(({ left, right }) => ({ person: left.id, auction: right.id })),
    ),

  /** How many bids did each person make in each session? */
  11: events =>
    Rx.run(
      events,
      onlyBids,
      Ops.windowBy({ time, lateness, gap: PERIOD, key: bid => bid.bidder, ...counting }),
      Ops.transform(({ key, start, end, value }) => ({ bidder: key, start, end, bids: value })),
    ),
};
