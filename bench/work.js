import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

export const numbers = length => Array.from({ length }, (_, index) => index);

export async function* generate(length, first = 0, step = 1) {
  for (let index = 0; index < length; index++) yield first + index * step;
}

/** A checksum that stays a small integer, and depends on every value and on their order. */
export const mix = (checksum, value) => (Math.imul(checksum, 31) + value) & 0x3fffffff;

export async function drain(values, fold = mix) {
  let checksum = 0;
  for await (const value of values) checksum = fold(checksum, value);
  return checksum;
}

const project = createRequire(resolve(process.env.PULLRX ?? `${import.meta.dirname}/..`, 'package.json'));

/** An entry of pullrx, as Node resolves it for a user. PULLRX names another checkout to take it from. */
export const locate = (entry = '') => pathToFileURL(project.resolve(`pullrx${entry}`)).href;

export const pullrx = entry => import(locate(entry));
