import { parse as parseExactly } from 'lossless-json';
import { isObject } from '../../base/checks.js';

const parseNumber = (text: string): number | bigint =>
  /^-?\d+$/.test(text) && !Number.isSafeInteger(Number(text)) ? BigInt(text) : Number(text);

/** `JSON.parse`, with each integer that a number cannot be trusted to hold as a `bigint`. */
export function parseWithBigInts(text: string): unknown {
  const value: unknown = JSON.parse(text);
  if (!/\d{16}/.test(text)) return value;
  return withBigInts(value, parseExactly(text, null, { parseNumber, onDuplicateKey: ({ newValue }) => newValue }));
}

/** Only the integers are taken from the other parser, so that all else, a `__proto__` key too, is as without them. */
function withBigInts(value: unknown, exact: unknown): unknown {
  if (typeof exact === 'bigint') return exact;
  if (isObject(value) && isObject(exact))
    for (const key of Object.keys(value)) value[key] = withBigInts(value[key], exact[key]);
  return value;
}
