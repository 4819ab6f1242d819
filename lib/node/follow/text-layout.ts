import type { Buffer } from 'node:buffer';
import type { Codec } from '../../text/codec.js';

/** What a follower must know of a file's text, which it passes on as bytes. */
export interface TextLayout {
  /** The codec for a file that starts with these bytes. */
  codecOf(start: Buffer): Codec<Buffer>;
  /** As the option of that name. */
  readonly separator: string | undefined;
}
