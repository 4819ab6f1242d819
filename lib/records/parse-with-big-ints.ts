import { parse as parseExactly } from 'lossless-json';
import { isObject } from '../base/checks.js';

const parseNumber = (text: string): number | bigint =>
  /^-?\d+$/.test(text) && !Number.isSafeInteger(Number(text)) ? BigInt(text) : Number(text);

/** Like `JSON.parse`, but an integer outside the safe range of a number becomes a `bigint`. */
export function parseWithBigInts(text: string): unknown {
  const value: unknown = JSON.parse(text);
  // Every integer of up to 15 digits is safe.
  if (!/\d{16}/.test(text)) return value;
  return withBigInts(value, parseExactly(text, null, { parseNumber, onDuplicateKey: ({ newValue }) => newValue }));
}

/**
 * Copies each `bigint` of `exact` into `value`. Nothing else is taken from lossless-json, which differs from
 * `JSON.parse` in details such as a `__proto__` key.
 */
function withBigInts(value: unknown, exact: unknown): unknown {
  if (typeof exact === 'bigint') return exact;
  if (isObject(value) && isObject(exact))
    for (const key of Object.keys(value)) value[key] = withBigInts(value[key], exact[key]);
  return value;
}
