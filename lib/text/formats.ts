// What the first bytes of a file say about it.
import { asLatin1 } from './bytes.js';

export const GZIP = [0x1f, 0x8b];

/** Each pattern matches the first bytes of a file, written in hexadecimal. */
const UNSUPPORTED: Record<string, RegExp> = {
  'a zip archive': /^504b0304/,
  'compressed with zstd': /^28b52ffd/,
  'compressed with bzip2': /^425a683.314159/,
  'compressed with xz': /^fd377a585a00/,
  'UTF-32 text': /^(fffe0000|0000feff)/,
};

/** Describes the file, for an error message, if it is in a common format that we can neither read nor write. */
export function unsupportedKind(start: Uint8Array): string | undefined {
  const hex = Array.from(start.subarray(0, 8), byte => byte.toString(16).padStart(2, '0')).join('');
  return Object.keys(UNSUPPORTED).find(kind => UNSUPPORTED[kind].test(hex));
}

/** Whether every other byte is zero, as in UTF-16 that starts with Latin letters and has no byte-order mark. */
export const looksLikeUtf16 = (start: Uint8Array): boolean =>
  /^(([^\0]\0){2}|(\0[^\0]){2})/.test(asLatin1(start.subarray(0, 4)));
