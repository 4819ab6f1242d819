// If `lines` read what this process appends to the same file, as in `writeLines(lines(path), path, { append: true })`,
// it might never reach the end. So a read stops at the size that the file had when it was first open for both.
import type { Stats } from 'node:fs';
import type { Resource } from '../kit/scope.js';

interface Append {
  readonly stats: Stats;
}

interface Read {
  readonly stats: Stats;
  readonly stopAt: (size: number) => void;
}

const appends = new Set<Append>();
const reads = new Set<Read>();

export const isSameFile = (a: Stats, b: Stats | undefined): boolean => a.ino === b?.ino && a.dev === b.dev;

/** Records that a file is being read, until the result is closed. Calls `stopAt` if this process also appends to it. */
export function registerRead(stats: Stats, stopAt: (size: number) => void): Resource {
  if (stats.isFile() && [...appends].some(append => isSameFile(stats, append.stats))) stopAt(stats.size);
  return register(reads, { stats, stopAt });
}

/** Records that a file is being appended to, until the result is closed. */
export function registerAppend(stats: Stats): Resource {
  for (const read of reads) {
    if (stats.isFile() && isSameFile(stats, read.stats)) read.stopAt(stats.size);
  }
  return register(appends, { stats });
}

function register<T>(entries: Set<T>, entry: T): Resource {
  entries.add(entry);
  return {
    close() {
      entries.delete(entry);
    },
  };
}
