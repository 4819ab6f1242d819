import { readlinkSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve as resolvePath } from 'node:path';
import { fileURLToPath } from 'node:url';
import { refuse } from '../base/checks.js';

/** The path that `place` names, or `undefined` if it is neither a string nor a URL. */
export function pathOf(name: string, parameter: string, place: unknown): string | undefined {
  if (place === '') refuse(name, parameter, 'a path', place, RangeError);
  if (typeof place === 'string') return place.startsWith('file://') ? fileURLToPath(place) : place;
  if (Object.prototype.toString.call(place) !== '[object URL]') return undefined;
  const { protocol, href } = place as URL;
  return protocol === 'file:' ? fileURLToPath(href) : refuse(name, parameter, 'a file: URL', href, RangeError);
}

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
