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
