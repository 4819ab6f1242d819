// What Node's `Buffer` can do, for a plain `Uint8Array`.

const isArrayBuffer = (value: unknown): boolean =>
  /^\[object (Shared)?ArrayBuffer\]$/.test(Object.prototype.toString.call(value));

/** Unlike `instanceof`, this also holds for the bytes of another realm. */
export const isBytes = (value: unknown): value is ArrayBufferView | ArrayBuffer =>
  ArrayBuffer.isView(value) || isArrayBuffer(value);

/** The same memory as a `Uint8Array`. A `Buffer` stays a `Buffer`. */
export function asUint8Array(bytes: ArrayBufferView | ArrayBuffer): Uint8Array {
  if (!ArrayBuffer.isView(bytes)) return new Uint8Array(bytes);
  const isByteArray = (bytes as Uint8Array)[Symbol.toStringTag] === 'Uint8Array';
  return isByteArray ? (bytes as Uint8Array) : new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function joinBytes(parts: Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

/** The offset of the first `part` at or after `from`, or -1. */
export function findBytes(bytes: Uint8Array, part: Uint8Array, from: number): number {
  for (let at = bytes.indexOf(part[0], from); at >= 0; at = bytes.indexOf(part[0], at + 1)) {
    let matched = 1;
    while (matched < part.length && bytes[at + matched] === part[matched]) matched++;
    if (matched === part.length) return at;
  }
  return -1;
}

/** How many bytes go into one call of `fromCharCode`, which takes each as an argument. */
const LONGEST_CALL = 4096;

/** A character for each byte, with the byte as its code, so that a regular expression can search them. */
export function asLatin1(bytes: Uint8Array): string {
  let text = '';
  for (let start = 0; start < bytes.length; start += LONGEST_CALL)
    text += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(start, start + LONGEST_CALL));
  return text;
}

export const startsWith = (bytes: Uint8Array, mark: readonly number[]): boolean =>
  mark.every((byte, index) => bytes[index] === byte);
