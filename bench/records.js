import { closeSync, openSync, writeSync } from 'node:fs';

const record = id =>
  `{"id":${id},"level":"${id % 4 ? 'info' : 'warn'}","path":"/orders/${id % 977}","millis":${id % 250},"user":"user-${id % 1009}"}\n`;

/** Writes a log of about 80 bytes a line. */
export function writeRecords(path, count) {
  const file = openSync(path, 'w');
  for (let start = 0; start < count; start += 10_000) {
    writeSync(
      file,
      Array.from({ length: Math.min(10_000, count - start) }, (_, index) => record(start + index)).join(''),
    );
  }
  closeSync(file);
  return path;
}

/** Writes the same records as one JSON array, on one line. */
export function writeArray(path, count) {
  const file = openSync(path, 'w');
  for (let start = 0; start < count; start += 10_000) {
    const items = Array.from({ length: Math.min(10_000, count - start) }, (_, index) => record(start + index).trim());
    writeSync(file, (start ? ',' : '[') + items.join());
  }
  writeSync(file, ']');
  closeSync(file);
  return path;
}
