import type { Buffer } from 'node:buffer';
import { encodingOf } from '../../text/byte-order-marks.js';
import { type BufferCodec, codecFor } from '../codecs.js';

/** The follower does not decode. This is what it needs to know to find line ends in a file's bytes. */
export interface TextLayout {
  /** The codec for a file that starts with these bytes. */
  codecOf(start: Buffer): BufferCodec;
  /** The `separator` option of `lines`. */
  readonly separator: string | undefined;
  /** Whether a record can have several lines, as a row of CSV can. */
  readonly recordsSpanLines: boolean;
}

export const layoutFor = (
  encoding: string | undefined,
  separator: string | undefined,
  recordsSpanLines = false,
): TextLayout => ({
  recordsSpanLines,
  separator,
  codecOf: start => codecFor(encodingOf(start, encoding)),
});
