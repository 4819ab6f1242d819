import { expectQuantity, expectSignal, expectString, oneOf } from '../base/checks.js';
import { expectEncoding } from '../text/encodings.js';

/** The options that the readers take in both entries. */
export interface LinesOptions {
  /** The encoding of bytes that have no byte-order mark, by its `TextDecoder` label. Default: UTF-8. */
  encoding?: string | undefined;
  /** With `'replace'`, bytes that do not decode become U+FFFD. Default: `'error'`. */
  undecodable?: 'replace' | 'error' | undefined;
  /** The text that ends a line. Default: LF, CRLF or CR. */
  separator?: string | undefined;
  /** The longest line, in bytes, or in characters for a source of text. Default: 64 MiB. */
  maximumLineLength?: number | undefined;
  /** Ends the stream normally. */
  signal?: AbortSignal | undefined;
}

export const textChecks = {
  encoding: expectEncoding,
  undecodable: /* @__PURE__ */ oneOf('replace', 'error'),
  maximumLineLength: expectQuantity,
  signal: expectSignal,
};

export const linesChecks = { ...textChecks, separator: expectString };
