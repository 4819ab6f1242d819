import { randomUUID } from 'node:crypto';

/** Gives a `JSON.stringify` that writes a `bigint` as bare digits. It is slower, so it starts at the first that it meets. */
export function stringifierWithBigInts(): (value: unknown) => string | undefined {
  let marker: string | undefined;
  const mark = (_: string, part: unknown): unknown => (typeof part === 'bigint' ? `${marker}${part}` : part);
  let marked: RegExp;
  return value => {
    try {
      if (!marker) return JSON.stringify(value);
    } catch {
      marker = randomUUID();
      marked = new RegExp(`"${marker}(-?\\d+)"`, 'g');
    }
    return JSON.stringify(value, mark)?.replace(marked, '$1');
  };
}
