import { closeSync, openSync, writeSync } from 'node:fs';

const TOWNS = ['Oslo', 'Lima', 'Accra', 'Hanoi', 'Perth', 'Quito', 'Riga'];

const fields = (count, cell) => Array.from({ length: count }, (_, index) => cell(index)).join();

/** The header and the row with a given number, for each shape of file. The first column is `id`, and the last `note`. */
export const SHAPES = {
  narrow: {
    header: 'id,day,town,total,note',
    row: id => `${id},2026-01-${10 + (id % 19)},${TOWNS[id % 7]},${(id % 9973) / 100},n${id % 97}`,
  },
  wide: {
    header: `id,${fields(48, index => `measure${index}`)},note`,
    row: id => `${id},${fields(48, index => (index % 3 ? ((id * index) % 99_991) / 10 : TOWNS[(id + index) % 7]))},n`,
  },
  quoted: {
    header: '"id","name","address","remark","note"',
    row: id =>
      `"${id}","Shop ${id % 977}, Ltd","${id % 89} High Street${id % 5 ? ', ' : '\n'}${TOWNS[id % 7]}",` +
      `"${id % 3 ? 'left at the door' : 'marked ""fragile"" on top'}","n${id % 97}"`,
  },
};

export function writeCsvFile(path, { header, row }, count) {
  const file = openSync(path, 'w');
  writeSync(file, `${header}\n`);
  for (let start = 0; start < count; start += 10_000) {
    const rows = Array.from({ length: Math.min(10_000, count - start) }, (_, index) => row(start + index));
    writeSync(file, `${rows.join('\n')}\n`);
  }
  closeSync(file);
  return path;
}
