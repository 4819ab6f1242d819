// Matches the names that the user asks for with those of a header.

/** A name whatever its case, outer spaces or Unicode form. Upper case comes first, so that "ß" and "SS" agree. */
const folded = (name: string): string => name.normalize('NFKC').trim().toUpperCase().toLowerCase();

/** For each of `wanted`, the places in `header` that have it. */
export function placesOf(wanted: readonly string[], header: readonly string[]): number[][] {
  const keys = wanted.map(folded);
  const places = new Map<string, number[]>();
  const twins = new Set<string>();
  for (const key of keys) {
    if (places.has(key)) twins.add(key);
    else places.set(key, []);
  }
  header.forEach((name, place) => places.get(folded(name))?.push(place));
  return wanted.map((name, index) => {
    const found = places.get(keys[index])!;
    // Two wanted names that differ only in case can be told apart only by their spelling.
    return twins.has(keys[index]) ? found.filter(place => header[place] === name) : found;
  });
}

const MOST_LISTED = 50;
const LONGEST_LISTED = 60;

/** Names or cells as an error lists them. */
export function listed(names: readonly string[]): string {
  const shown = names.slice(0, MOST_LISTED).map(quoted);
  return shown.join(',') + (names.length > MOST_LISTED ? ` and ${names.length - MOST_LISTED} more` : '');
}

export const quoted = (text: string): string =>
  JSON.stringify(text.length > LONGEST_LISTED ? `${text.slice(0, LONGEST_LISTED)}…` : text);
