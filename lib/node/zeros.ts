import { Buffer } from 'node:buffer';

const ZEROS = Buffer.alloc(4096);

/** Returns `bytes` without its leading zeros. A run can be gigabytes long, so it is compared 4 KiB at a time. */
export function afterZeros(bytes: Buffer): Buffer {
  let start = 0;
  while (bytes.subarray(start, start + ZEROS.length).equals(ZEROS)) start += ZEROS.length;
  while (bytes[start] === 0) start++;
  return bytes.subarray(start);
}
