// A named import of `crc32` would stop this entry from loading on Node 21, 22.0 and 22.1, which lack it.
import zlib from 'node:zlib';

const POLYNOMIAL = 0xedb88320;

let table: Uint32Array | undefined;

/** The CRC-32 of `bytes`, continued from the `checksum` of the bytes before them. */
export function crc32(bytes: Uint8Array, checksum: number): number {
  if (zlib.crc32) return zlib.crc32(bytes, checksum);
  table ??= Uint32Array.from({ length: 256 }, (_, byte) => remainderOf(byte));
  let remainder = ~checksum;
  for (let at = 0; at < bytes.length; at++) remainder = table[(remainder ^ bytes[at]) & 0xff] ^ (remainder >>> 8);
  return ~remainder >>> 0;
}

function remainderOf(byte: number): number {
  let remainder = byte;
  for (let bit = 0; bit < 8; bit++) remainder = remainder & 1 ? POLYNOMIAL ^ (remainder >>> 1) : remainder >>> 1;
  return remainder;
}
