import fs from 'node:fs';
import { gzipSync } from 'node:zlib';
import { scratchFolder } from './folder.js';
import { positionOf } from './positions.js';

/** A folder with `app.log`. Each write is a minute later than the one before, and a name with `.gz` gets gzip. */
export function logFolder(t) {
  const { file, folder } = scratchFolder(t);
  let time = Date.now() / 1000;
  function write(name, text) {
    time += 60;
    const path = file(name, name.endsWith('.gz') ? gzipSync(text) : text);
    fs.utimesSync(path, time, time);
    return path;
  }
  const path = file('app.log');
  const rename = name => fs.renameSync(path, file(name));
  /** As gzip does, this keeps the time of the file. */
  function compress(name) {
    const { mtimeMs } = fs.statSync(file(name));
    fs.utimesSync(file(`${name}.gz`, gzipSync(fs.readFileSync(file(name)))), mtimeMs / 1000, mtimeMs / 1000);
    fs.rmSync(file(name));
  }
  /** Writes the live file, and gives the position of one of its lines. */
  const start = (text, line) => positionOf(write('app.log', text), line);
  return { file, folder, path, write, rename, compress, start };
}
