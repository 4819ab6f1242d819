// The queries of examples/nexmark as hand-written loops, which pass each row to `emit`. They allow for the same disorder,
// and forget what they no longer need, but check nothing.
import { LONGEST_DELAY } from '../examples/nexmark/events.js';

const PERIOD = 10_000;

/** Keeps a state for each window of `PERIOD` that starts at a multiple of `step`. */
async function windows(events, step, { open, add, close }) {
  // The open windows, oldest first, with no gaps.
  const list = [];
  for await (const bid of events) {
    if (bid.kind !== 'bid') continue;
    const { time } = bid;
    let next = list.length
      ? list[list.length - 1].start + step
      : Math.floor((time - LONGEST_DELAY) / step) * step - PERIOD + step;
    for (; next <= time; next += step) list.push({ start: next, state: open() });
    for (const { start, state } of list) if (start <= time && time < start + PERIOD) add(state, bid);
    while (list[0].start + PERIOD <= time - LONGEST_DELAY) close(list.shift());
  }
  list.forEach(close);
}

async function join(events, within, isWanted, emit) {
  const [people, waiting] = [new Map(), new Map()];
  let sweepAt = 0;
  for await (const event of events) {
    if (event.kind === 'bid' || !isWanted(event)) continue;
    if (event.kind === 'person') {
      people.set(event.id, event);
      for (const auction of waiting.get(event.id) ?? [])
        if (Math.abs(auction.time - event.time) <= within) emit(event, auction);
    } else {
      const person = people.get(event.seller);
      if (person && Math.abs(person.time - event.time) <= within) emit(person, event);
      else if (waiting.has(event.seller)) waiting.get(event.seller).push(event);
      else waiting.set(event.seller, [event]);
    }
    if (within === Infinity || event.time < sweepAt) continue;
    sweepAt = event.time + within;
    const limit = event.time - within - LONGEST_DELAY;
    for (const [id, { time }] of people) if (time < limit) people.delete(id);
    for (const [id, auctions] of waiting) if (auctions.at(-1).time < limit) waiting.delete(id);
  }
}

export const loops = {
  async 1(events, emit) {
    for await (const event of events)
      if (event.kind === 'bid') emit({ auction: event.auction, bidder: event.bidder, euros: event.price * 0.908 });
  },
  async 2(events, emit) {
    for await (const event of events)
      if (event.kind === 'bid' && event.auction % 123 === 0) emit({ auction: event.auction, price: event.price });
  },
  3: (events, emit) =>
    join(
      events,
      Infinity,
      event => (event.kind === 'person' ? ['CA', 'ID', 'OR'].includes(event.state) : event.category === 10),
      (person, auction) => emit({ person: person.id, state: person.state, auction: auction.id }),
    ),
  5: (events, emit) =>
    windows(events, 2000, {
      open: () => new Map(),
      add: (counts, { auction }) => counts.set(auction, (counts.get(auction) ?? 0) + 1),
      close({ start, state }) {
        const most = Math.max(...state.values());
        for (const [auction, bids] of state) if (bids === most) emit({ start, auction, bids });
      },
    }),
  7: (events, emit) =>
    windows(events, PERIOD, {
      open: () => [],
      add(best, bid) {
        if (best.length && bid.price > best[0].price) best.length = 0;
        if (!best.length || bid.price === best[0].price) best.push(bid);
      },
      close: ({ start, state }) =>
        state.forEach(({ auction, bidder, price }) => emit({ start, auction, bidder, price })),
    }),
  8: (events, emit) =>
    join(
      events,
      PERIOD,
      () => true,
      (person, auction) => emit({ person: person.id, auction: auction.id }),
    ),
  async 11(events, emit) {
    const sessions = new Map();
    let sweepAt = 0;
    for await (const { kind, bidder, time } of events) {
      if (kind !== 'bid') continue;
      const session = sessions.get(bidder);
      if (session && time < session.end) {
        session.start = Math.min(session.start, time);
        session.end = Math.max(session.end, time + PERIOD);
        session.bids++;
      } else {
        if (session) emit(session);
        sessions.set(bidder, { bidder, start: time, end: time + PERIOD, bids: 1 });
      }
      if (time < sweepAt) continue;
      sweepAt = time + 1000;
      for (const each of sessions.values())
        if (each.end <= time - LONGEST_DELAY && sessions.delete(each.bidder)) emit(each);
    }
    sessions.forEach(each => emit(each));
  },
};
