import { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { mix, numbers, pullrx } from '../work.js';

const TOWNS = ['Leeds', 'Porto', 'Gdansk', 'Turin', 'Ghent'];

const narrow = id => ({ id, town: TOWNS[id % 5], customer: `customer-${id % 1009}`, total: (id % 9973) / 4 });

const wide = id =>
  Object.fromEntries(
    numbers(40).map(column => [`field${column}`, column % 2 ? id + column : TOWNS[(id + column) % 5]]),
  );

const quoted = id => ({
  id,
  address: `${id % 200} Mill Lane, ${TOWNS[id % 5]}`,
  product: `The "Model ${id % 97}" kettle`,
  note: `Ring twice.\nIf nobody is in, leave it at number ${id % 199}, by the "blue" door`,
});

/** Runs `write` on a stream that keeps nothing, so that no disk is timed. Gives a checksum of a sample of the bytes. */
async function checksumOf(write) {
  let [checksum, length] = [0, 0];
  const output = new Writable({
    write(bytes, _, done) {
      for (let at = (61 - (length % 61)) % 61; at < bytes.length; at += 61) checksum = mix(checksum, bytes[at]);
      length += bytes.length;
      done();
    },
  });
  await write(output);
  return mix(checksum, length);
}

const writing = (items, rowOf) => ({
  items,
  unit: 'ns a row',
  alone: true,
  targets: { 'csv-stringify': 2, 'csv-stringify/sync': 2 },
  contestants: {
    async pullrx() {
      const { writeCsv } = await pullrx('/node');
      const rows = numbers(items).map(rowOf);
      return () => checksumOf(output => writeCsv(rows, output));
    },
    async 'csv-stringify'() {
      const { stringify } = await import('csv-stringify');
      const rows = numbers(items).map(rowOf);
      return () => checksumOf(output => pipeline(Readable.from(rows), stringify({ header: true }), output));
    },
    async 'csv-stringify/sync'() {
      const { stringify } = await import('csv-stringify/sync');
      const rows = numbers(items).map(rowOf);
      return () => checksumOf(output => pipeline([stringify(rows, { header: true })], output));
    },
  },
});

export const writeCsv = {
  'writeCsv, 4 columns': writing(100_000, narrow),
  'writeCsv, 40 columns': writing(20_000, wide),
  'writeCsv, heavily quoted': writing(50_000, quoted),
};
