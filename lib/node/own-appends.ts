// A reader that went on into what this process appends to the same file might never reach an end. So it stops at the
// size that the file had when the two met.
import type { Stats } from 'node:fs';
import type { Resource } from '../kit/scope.js';

interface Use {
  readonly stats: Stats;
  /** Only a reader has this. */
  readonly stopAt?: (size: number) => void;
}

const uses = new Set<Use>();

export const isSameFile = (a: Stats, b: Stats | undefined): boolean => a.ino === b?.ino && a.dev === b.dev;

/** Notes that a file is being appended to or, with `stopAt`, read, until the result is closed. */
export function useFile(stats: Stats, stopAt?: (size: number) => void): Resource {
  const use = { stats, stopAt };
  for (const other of uses) {
    if (stats.isFile() && isSameFile(stats, other.stats) && !stopAt !== !other.stopAt)
      (stopAt ?? other.stopAt)!(stats.size);
  }
  uses.add(use);
  return { close: () => void uses.delete(use) };
}
