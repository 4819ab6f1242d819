import { setTimeout } from 'node:timers/promises';
import { hasRedis, HOW_TO_GET_REDIS, startRedis } from '../spec/support/redis-server.js';
import { numbers, pullrx } from './work.js';

const CLAIM_AFTER = 6000;

/**
 * Holds `amount` entries for twice `claimAfter`, while a second worker is ready to take any that goes idle. The
 * keeper's client serves nothing else meanwhile, so each command on it is a round trip of a renewal.
 */
async function keep(url, amount) {
  const [Rx, Redis, { createClient }] = await Promise.all([pullrx(), pullrx('/redis'), import('redis')]);
  const [client, other] = await Promise.all([createClient({ url }).connect(), createClient({ url }).connect()]);
  const key = `kept-${amount}`;
  const options = { group: 'all', quantity: 1000, claimAfter: CLAIM_AFTER };
  await Redis.toRedisStream(numbers(amount), other, key);
  const keeper = Rx.toGenerator(Redis.fromRedisStream(client, key, { ...options, keepFor: Infinity }));
  const { value: first } = await keeper.next();
  for (let count = 1; count < amount; count++) await keeper.next();

  // Each period's renewal starts with the oldest entry.
  const periods = [];
  const sendCommand = client.sendCommand.bind(client);
  client.sendCommand = (command, commandOptions) => {
    if (command.includes(first.id)) periods.push(0);
    if (periods.length) periods[periods.length - 1]++;
    return sendCommand(command, commandOptions);
  };
  let taken = 0;
  const leave = Redis.fromRedisStream(other, key, options).onValue(() => taken++);
  await setTimeout(CLAIM_AFTER * 2);
  const result = { periods: periods.length, most: Math.max(...periods), taken };
  leave();
  await keeper.return();
  await Promise.all([client.close(), other.close()]);
  return result;
}

export const roundTrips = {
  async 'round trips: keeping Redis entries, in each third of claimAfter (at most one for 5,000 entries)'({ report }) {
    if (!hasRedis()) return console.log(`  skipped. ${HOW_TO_GET_REDIS}`);
    const server = await startRedis();
    try {
      for (const amount of [1000, 100_000]) {
        const { periods, most, taken } = await keep(server.url, amount);
        report(
          `${amount.toLocaleString('en-US')} entries`,
          `at most ${most} in each of ${periods} periods, and ${taken} delivered again`,
          periods > 1 && most <= Math.ceil(amount / 5000) && taken === 0,
        );
      }
    } finally {
      await server.stop();
    }
  },
};
