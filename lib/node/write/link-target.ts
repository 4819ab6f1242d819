import { readlinkSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve as resolvePath } from 'node:path';

const MOST_LINKS = 40;

/**
 * Follows the symbolic links of a path, even to a file that does not exist yet. If the path names an open descriptor,
 * as `/dev/stdout` and `/dev/fd/3` do, also returns its number.
 */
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
    // The path is not a link, or cannot be reached. Opening it will report the second case.
  }
  return { path };
}
