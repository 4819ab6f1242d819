export const numbers = length => Array.from({ length }, (_, index) => index);

export async function* generate(length) {
  for (let value = 0; value < length; value++) yield value;
}

/** A checksum that stays a small integer, and depends on every value. */
export const mix = (checksum, value) => (checksum + value) | 0;

export async function drain(values, weigh) {
  let checksum = 0;
  if (weigh) for await (const value of values) checksum = mix(checksum, weigh(value));
  else for await (const value of values) checksum = mix(checksum, value);
  return checksum;
}

export const pullrx = () => import('../dist/index.js');
