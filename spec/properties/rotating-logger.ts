// A model of the ways in which logs are rotated. It works on real files, one small step at a time.
import { gzipSync } from 'node:zlib';

const two = number => `${number}`.padStart(2, '0');

function dateAs(pattern, time) {
  const date = new Date(time);
  const fields = {
    YYYY: date.getUTCFullYear(),
    YY: two(date.getUTCFullYear() % 100),
    MMM: date.toUTCString().slice(8, 11),
    MM: two(date.getUTCMonth() + 1),
    DD: two(date.getUTCDate()),
    HH: two(date.getUTCHours()),
    hh: two(date.getUTCHours() % 12 || 12),
    A: date.getUTCHours() < 12 ? 'AM' : 'PM',
    X: Math.floor(time / 1000),
  };
  return pattern.replace(/YYYY|YY|MMM|MM|DD|HH|hh|A|X/g, field => fields[field]);
}

const dated = pattern => ({ name: ({ time }) => dateAs(pattern, time) });

/** Adds a counter to the date, which starts again each day. */
const inParts = name => ({
  name: ({ time, times }) => {
    const day = dateAs('YYYY-MM-DD', time);
    return name(day, times.filter(earlier => dateAs('YYYY-MM-DD', earlier) === day).length);
  },
});

/**
 * How the old files are named. With `renumbered`, every name changes at each rotation. `isKnown: false` says that the
 * names leave room for doubt, so that a gap may be reported although nothing was deleted.
 */
export const RENAMING = {
  'app.log.1': { renumbered: age => `app.log.${age}` },
  'app.1.log': { renumbered: age => `app.${age}.log` },
  'app.log.1.old': { renumbered: age => `app.log.${age}.old` },
  'counting up': { name: ({ times }) => `app.log.${times.length + 1}`, compressesAtOnce: true },
  'app-1.log': { name: ({ times }) => `app-${times.length + 1}.log`, compressesAtOnce: true },
  'app1.log': { name: ({ times }) => `app${times.length + 1}.log`, compressesAtOnce: true },
  'year first': dated('app.log-YYYYMMDDHH'),
  'year first, in the middle': dated('app-YYYY-MM-DDTHH.log'),
  'year first, in front': dated('YYYYMMDD-HH00-01-app.log'),
  'twelve hours': { ...dated('app.log.YYYY-MM-DD_hhA'), compressesAtOnce: true },
  'day first': dated('app.log-DDMMYYYYHH'),
  'month first': dated('app.log.MM-DD-YYYY_HH'),
  'short year': dated('app_DD.MM.YY-HH.log'),
  'Unix time': dated('app.log-X'),
  'date and counter': inParts((day, part) => `app-${day}.${part}.log`),
  'month in words': dated('app.log.DD-MMM-YYYY-HH'),
  words: { name: ({ times }) => `app.log.${'qwertyuiopasdfghjklzxcvbnm'[times.length]}x`, isKnown: false },
};

/** How the files are named that a link moves along. */
export const LINKING = {
  'parts after the extension': inParts((day, part) => `app-${day}.log${part ? `.${part}` : ''}`),
  'parts before the extension': inParts((day, part) => `app.${day}.${part + 1}.log`),
  'counter alone': { name: ({ times }) => `app.${times.length + 1}.log` },
  'day first': dated('app-DD-MM-YYYY-HH.log'),
  'no word': dated('YYYYMMDDHH'),
};

/** Files of other logs, and of the user, that are written to all the time. */
const STRANGERS = ['app-errors.log', 'other.log', 'other.log.1', 'app.db'];

/**
 * `settings.method` is 'rename', 'copytruncate' or 'link'. `keep` limits the number of old files. `compression` is
 * 'none', 'at once' or 'delayed', and `keepsTimes` says whether an archive gets the time of its file.
 */
export function rotatingLogger(disk, settings) {
  const { method, scheme, compression, keepsTimes, keep, behindLink, header } = settings;
  const naming = (method === 'link' ? LINKING : RENAMING)[scheme];
  /** The times of the rotations so far, and the names of the old files, oldest first. */
  const times = [];
  const old = [];
  function nextName() {
    const name = naming.name({ time: Date.now(), times });
    times.push(Date.now());
    return name;
  }
  const log = method === 'link' || behindLink ? 'current.log' : 'app.log';
  let live = method === 'link' ? nextName() : 'app.log';
  /** The file that the writer has open, if it may write just now. */
  let writing = live;
  const written = [];
  let isRenaming = false;
  function write(line) {
    const added = header && !disk.read(writing).length ? ['header', line] : [line];
    written.push(...added);
    disk.append(writing, `${added.join('\n')}\n`);
  }
  function begin(name) {
    live = name;
    writing = name;
    disk.write(name, '');
  }
  begin(live);
  if (log !== live) disk.link(log, live);

  function* compress(index) {
    const name = old[index];
    if (!name || name.endsWith('.gz')) return;
    const packed = gzipSync(disk.read(name));
    yield disk.write(`${name}.gz`, '');
    yield disk.append(`${name}.gz`, packed.subarray(0, packed.length >> 1));
    disk.append(`${name}.gz`, packed.subarray(packed.length >> 1));
    if (keepsTimes) disk.copyTime(name, `${name}.gz`);
    yield;
    old[index] = `${name}.gz`;
    yield disk.remove(name);
  }

  function* renumber() {
    isRenaming = true;
    for (const [index, name] of old.entries()) {
      old[index] = naming.renumbered(old.length - index + 1) + (name.endsWith('.gz') ? '.gz' : '');
      yield disk.rename(name, old[index]);
    }
    isRenaming = false;
  }

  const methods = {
    *rename(name) {
      writing = name;
      yield disk.rename(live, name);
      yield disk.write(live, '');
      begin(live);
    },
    *copytruncate(name) {
      // A line that was written now would be in neither file.
      writing = undefined;
      const text = disk.read(live);
      yield disk.write(name, text.subarray(0, text.length >> 1));
      yield disk.append(name, text.subarray(text.length >> 1));
      begin(live);
    },
    *link(name) {
      isRenaming = true;
      yield disk.remove(log);
      isRenaming = false;
      yield disk.link(log, name);
      begin(name);
    },
  };

  return {
    path: disk.path(log),
    written,
    /** Whether files are being renumbered or the link is being moved, which takes next to no time. */
    isRenaming: () => isRenaming,
    /** Writes lines that no other has, padded to `width`. */
    write(quantity, width) {
      for (let count = 0; writing && count < quantity; count++) write(`line ${written.length}`.padEnd(width, '.'));
      for (const name of STRANGERS) disk.append(name, `a line of ${name}\n`);
    },
    /** Yields after each change to the folder. */
    *rotate() {
      const isDelayed = compression === 'delayed' && !naming.compressesAtOnce;
      if (isDelayed) yield* compress(old.length - 1);
      if (naming.renumbered) yield* renumber();
      const name = naming.renumbered?.(1) ?? nextName();
      const finished = method === 'link' ? live : name;
      yield* methods[method](name);
      old.push(finished);
      yield;
      if (compression !== 'none' && !isDelayed) yield* compress(old.length - 1);
      while (old.length > keep) yield disk.remove(old.shift());
    },
  };
}
