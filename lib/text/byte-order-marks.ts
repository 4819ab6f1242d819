import { startsWith } from './bytes.js';

const MARKS_BY_ENCODING = { 'utf-8': [0xef, 0xbb, 0xbf], 'utf-16le': [0xff, 0xfe], 'utf-16be': [0xfe, 0xff] };

export const BYTE_ORDER_MARKS = Object.values(MARKS_BY_ENCODING);

/** The encoding that a byte-order mark announces, and the length of that mark. */
export function markOf(bytes: Uint8Array): { encoding: string; length: number } | undefined {
  const found = Object.entries(MARKS_BY_ENCODING).find(([, mark]) => startsWith(bytes, mark));
  if (!found) return undefined;
  const [encoding, mark] = found;
  return { encoding, length: mark.length };
}

/** The encoding of a text that starts with these bytes. A byte-order mark wins over the `encoding` option. */
export const encodingOf = (start: Uint8Array, option: string | undefined): string =>
  markOf(start)?.encoding ?? option ?? 'utf-8';
