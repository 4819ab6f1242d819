// Each contestant streams the file, and makes each row an object of strings, in its own quickest documented way.
import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { finished } from 'node:stream/promises';
import { SHAPES, writeCsvFile } from '../csv-files.js';
import { drain, mix, pullrx } from '../work.js';

const weigh = (checksum, row) => mix(checksum, row.id.length + row.note.length);
const load = async () => ({ ...(await pullrx()), ...(await pullrx('/node')) });

const contestants = {
  async pullrx(path) {
    const { reduce, csvRows } = await load();
    return () => reduce(csvRows(path), weigh, 0);
  },
  async 'pullrx, for await'(path) {
    const { csvRows } = await load();
    return () => drain(csvRows(path), weigh);
  },
  async uDSV(path) {
    const { inferSchema, initParser } = await import('udsv');
    return async () => {
      let checksum = 0;
      let parser;
      const onRow = row => void (checksum = weigh(checksum, row));
      for await (const text of createReadStream(path, 'utf8')) {
        parser ??= initParser(inferSchema(text));
        parser.chunk(text, parser.stringObjs, onRow);
      }
      parser.end();
      return checksum;
    };
  },
  async PapaParse(path) {
    const { default: Papa } = await import('papaparse');
    return () =>
      new Promise((resolve, error) => {
        let checksum = 0;
        const chunk = ({ data }) => (checksum = data.reduce(weigh, checksum));
        const complete = () => resolve(checksum);
        Papa.parse(createReadStream(path, 'utf8'), { header: true, skipEmptyLines: true, chunk, complete, error });
      });
  },
  async 'csv-parse'(path) {
    const { parse } = await import('csv-parse');
    return async () => {
      let checksum = 0;
      const parser = createReadStream(path).pipe(parse({ columns: true }));
      await finished(parser.on('data', row => (checksum = weigh(checksum, row))));
      return checksum;
    };
  },
};

const race = (shape, items) => ({
  [`csvRows, ${shape} rows`]: {
    items,
    prepare: folder => ({ input: writeCsvFile(join(folder, `${shape}.csv`), SHAPES[shape], items) }),
    unit: 'ns a row',
    alone: true,
    targets: { uDSV: 0.6, PapaParse: 1.5, 'csv-parse': 6 },
    contestants,
  },
});

export const csv = { ...race('narrow', 400_000), ...race('wide', 40_000), ...race('quoted', 200_000) };
