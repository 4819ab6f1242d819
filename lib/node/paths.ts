import { fileURLToPath } from 'node:url';
import { refuse } from '../core/checks.js';

/** The path that `place` names, or `undefined` if it is neither a string nor a URL. */
export function pathOf(name: string, parameter: string, place: unknown): string | undefined {
  if (place === '') refuse(name, parameter, 'a path', place, RangeError);
  if (typeof place === 'string') return place.startsWith('file://') ? fileURLToPath(place) : place;
  if (!(place instanceof URL)) return undefined;
  return place.protocol === 'file:'
    ? fileURLToPath(place)
    : refuse(name, parameter, 'a file: URL', place.href, RangeError);
}
