import { once } from 'node:events';
import { createReadStream, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { mix, numbers, pullrx } from '../work.js';

const row = id => ({
  id,
  level: id % 4 ? 'info' : 'warn',
  path: `/orders/${id % 977}`,
  millis: id % 250,
  user: `user-${id % 1009}`,
});

const corner = (id, index) => [(id * 7919 + index * 131) / 1e6, (id * 104_729 - index * 173) / 1e7];

const feature = id => ({
  type: 'Feature',
  id,
  properties: { name: `Parcelle n° ${id}`, note: 'Vue "aérienne"\nà vérifier', isBuilt: id % 3 === 0, owner: null },
  geometry: { type: 'Polygon', coordinates: [numbers(30).map(index => corner(id, index))] },
});

const weigh = (checksum, { id }) => mix(checksum, id);

/** Each peer is read through its callback, which is its quickest form. */
const reading = (items, makeItem) => ({
  items,
  prepare(folder) {
    const input = join(folder, `${makeItem.name}s.json`);
    writeFileSync(input, JSON.stringify({ count: items, items: numbers(items).map(makeItem) }));
    return { input };
  },
  unit: 'ns an item',
  alone: true,
  targets: { '@streamparser/json': 1.5 },
  contestants: {
    async pullrx(path) {
      const [{ reduce }, { jsonItems }] = await Promise.all([pullrx(), pullrx('/node')]);
      return () => reduce(jsonItems(path, { path: 'items' }), weigh, 0);
    },
    async '@streamparser/json'(path) {
      const { JSONParser } = await import('@streamparser/json');
      return async () => {
        let checksum = 0;
        const parser = new JSONParser({ paths: ['$.items.*'], keepStack: false });
        parser.onValue = ({ value }) => (checksum = weigh(checksum, value));
        for await (const chunk of createReadStream(path)) parser.write(chunk);
        return checksum;
      };
    },
    async 'stream-json'(path) {
      const { chain } = await import('stream-chain');
      const { parser } = await import('stream-json');
      const { pick } = await import('stream-json/filters/pick.js');
      const { streamArray } = await import('stream-json/streamers/stream-array.js');
      return async () => {
        let checksum = 0;
        const stages = [parser({ streamValues: false }), pick({ filter: 'items' }), streamArray()];
        const pipeline = chain([createReadStream(path), ...stages]);
        pipeline.on('data', ({ value }) => (checksum = weigh(checksum, value)));
        await once(pipeline, 'end');
        return checksum;
      };
    },
  },
});

export const jsonItems = {
  'jsonItems, flat rows of 80 bytes': reading(100_000, row),
  'jsonItems, GeoJSON features of 900 bytes': reading(10_000, feature),
};
