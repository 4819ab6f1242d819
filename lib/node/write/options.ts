import { expectBoolean, expectSignal } from '../../base/checks.js';
import type { SinkOptions } from '../../bridge/consume.js';

/** A Web `WritableStream` of bytes, described by its shape so that the DOM's type and Node's both fit. */
interface WebWritable {
  getWriter(): { write(bytes: never): Promise<void> };
}

/** A path, a file URL, a Node writable stream, or a Web `WritableStream` or `TransformStream` of bytes. */
export type LineOutput = string | URL | NodeJS.WritableStream | WebWritable | { readonly writable: WebWritable };

/** Options of `writeLines` and `writeJsonLines`. */
export interface WriteOptions extends SinkOptions {
  /** Adds to the end of a file rather than replacing it, and leaves a writable stream open. Default: `false`. */
  append?: boolean | undefined;
  /** A new file appears only once it is whole. It is refused with `append` or a stream. Default: `false`. */
  atomic?: boolean | undefined;
}

export const writeChecks = { append: expectBoolean, atomic: expectBoolean, signal: expectSignal };
