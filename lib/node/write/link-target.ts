import { readlinkSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve as resolvePath } from 'node:path';

const MOST_LINKS = 40;

/** Where the links of a path lead, whether or not anything is there. For `/dev/stdout` and its like, a descriptor. */
export function linkTarget(path: string): { path: string; descriptor?: number } {
  const descriptors = new RegExp(`^/(?:dev|proc/${process.pid}(?:/task/\\d+)?)/fd/(\\d+)$`);
  try {
    for (let links = 0; links < MOST_LINKS && !path.endsWith('/'); links++) {
      path = join(realpathSync.native(dirname(path)), basename(path));
      const match = descriptors.exec(path);
      if (match) return { path, descriptor: Number(match[1]) };
      path = resolvePath(dirname(path), readlinkSync(path));
    }
  } catch {
    // It is no link, or it cannot be reached, which opening it will report.
  }
  return { path };
}
