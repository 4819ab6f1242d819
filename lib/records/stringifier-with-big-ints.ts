/**
 * Returns a `JSON.stringify` that writes a `bigint` as bare digits. Each is first written as a string with a random
 * marker, and then the quotes and the marker are removed. That is slow, so it starts only once plain `JSON.stringify`
 * has thrown.
 */
export function stringifierWithBigInts(): (value: unknown) => string | undefined {
  let marker: string | undefined;
  const mark = (_: string, part: unknown): unknown => (typeof part === 'bigint' ? `${marker}${part}` : part);
  let marked: RegExp;
  return value => {
    try {
      if (!marker) return JSON.stringify(value);
    } catch {
      marker = crypto.getRandomValues(new Uint32Array(4)).join('_');
      marked = new RegExp(`"${marker}(-?\\d+)"`, 'g');
    }
    return JSON.stringify(value, mark)?.replace(marked, '$1');
  };
}
