/** Orders the ids of entries as Redis does. Each is two numbers of up to 64 bits, with a hyphen between them. */
export function compareIds(first: string, second: string): number {
  const [a, b] = [first, second].map(id => id.split('-').map(BigInt));
  return Number(a[0] - b[0] || a[1] - b[1]);
}
