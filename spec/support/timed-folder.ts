import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';

const STAT_CALLS = ['statSync', 'lstatSync', 'fstatSync'];

/**
 * Changes real files, and makes their stats give the times of `Date.now()` at those changes. So a fake clock can put
 * days between two rotations. With `births: false`, a file's time of birth is that of its last change of status, as
 * Node's manual allows. Call `restore` at the end.
 */
export function timedFolder(folder, { births = true } = {}) {
  const real = Object.fromEntries(STAT_CALLS.map(name => [name, fs[name]]));
  const times = new Map();
  for (const name of STAT_CALLS) {
    fs[name] = (...parameters) => {
      const stats = real[name](...parameters);
      if (stats) Object.assign(stats, times.get(stats.ino));
      if (stats && !births) stats.birthtimeMs = stats.ctimeMs;
      return stats;
    };
  }
  syncBuiltinESMExports();

  const path = name => join(folder, name);
  function note(name, ...fields) {
    const { ino } = real.lstatSync(path(name));
    times.set(ino, { ...times.get(ino), ...Object.fromEntries(fields.map(field => [field, Date.now()])) });
    return times.get(ino);
  }
  const exists = name => !!real.lstatSync(path(name), { throwIfNoEntry: false });
  function write(name, content, flag) {
    const born = exists(name) ? [] : ['birthtimeMs'];
    fs.writeFileSync(path(name), content, { flag });
    note(name, 'mtimeMs', 'ctimeMs', ...born);
  }
  return {
    path,
    exists,
    read: name => fs.readFileSync(path(name)),
    write: (name, content) => write(name, content, 'w'),
    append: (name, content) => write(name, content, 'a'),
    remove: name => fs.rmSync(path(name)),
    rename(from, to) {
      fs.renameSync(path(from), path(to));
      note(to, 'ctimeMs');
    },
    link(name, target) {
      fs.symlinkSync(target, path(name));
      note(name, 'mtimeMs', 'ctimeMs', 'birthtimeMs');
    },
    /** As gzip does for its archive. */
    copyTime(from, to) {
      note(to, 'ctimeMs').mtimeMs = fs.statSync(path(from)).mtimeMs;
    },
    restore() {
      Object.assign(fs, real);
      syncBuiltinESMExports();
    },
  };
}
