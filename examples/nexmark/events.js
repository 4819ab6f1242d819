// The events of an online auction, after the NEXMark benchmark by Tucker, Tufte, Papadimos and Maier. The rates and the
// shares of hot auctions, bidders and sellers are the defaults that Apache Beam documents for its version.
const START = Date.UTC(2026, 0, 1);
const STATES = ['AZ', 'CA', 'ID', 'OR', 'WA', 'WY'];
const ACTIVE_PEOPLE = 1000;
const OPEN_AUCTIONS = 100;

/** One event in ten is delayed, by up to this many milliseconds. */
export const LONGEST_DELAY = 50;

/** Gives whole numbers below a limit, the same ones for each seed. It is Marsaglia's xorshift. */
function randomFrom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  return limit => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 2) % limit;
  };
}

/** Of every 50 events, one is a new person, three are new auctions, and 46 are bids. */
export async function* auctionEvents(quantity, { seed = 1, perSecond = 10_000 } = {}) {
  const random = randomFrom(seed);
  let [people, auctions] = [0, 0];
  // One of the latest `active` ids. Once in `hotOneIn` times it is the hot one, which changes with each hundred.
  const pick = (count, active, hotOneIn) =>
    random(hotOneIn) === 0 ? count - 1 - ((count - 1) % 100) : count - 1 - random(Math.min(count, active));

  for (let index = 0; index < quantity; index++) {
    const delay = random(10) === 0 ? random(LONGEST_DELAY + 1) : 0;
    const time = START + Math.floor((index * 1000) / perSecond) - delay;
    const place = index % 50;
    if (place === 0) {
      yield { kind: 'person', time, id: people++, state: STATES[random(STATES.length)] };
    } else if (place <= 3) {
      yield { kind: 'auction', time, id: auctions++, seller: pick(people, ACTIVE_PEOPLE, 4), category: 10 + random(5) };
    } else {
      const [auction, bidder] = [pick(auctions, OPEN_AUCTIONS, 2), pick(people, ACTIVE_PEOPLE, 4)];
      yield { kind: 'bid', time, auction, bidder, price: 100 + random(10_000) };
    }
  }
}
