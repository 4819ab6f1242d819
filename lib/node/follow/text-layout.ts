import type { Buffer } from 'node:buffer';
import type { Codec } from '../../text/codec.js';

/** The follower does not decode. This is what it needs to know to find line ends in a file's bytes. */
export interface TextLayout {
  /** The codec for a file that starts with these bytes. */
  codecOf(start: Buffer): Codec<Buffer>;
  /** The `separator` option of `lines`. */
  readonly separator: string | undefined;
}
