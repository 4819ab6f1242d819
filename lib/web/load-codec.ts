import { byteCodec } from '../text/byte-codec.js';
import type { Codec } from '../text/codec.js';
import { correctedCodec } from '../text/corrected-codec.js';
import { CORRECTIONS } from '../text/corrections.js';
import { standardName } from '../text/encodings.js';

/** Browsers have Big5's Hong Kong characters, so this entry does without their table. Node lacks them. */
const lacksHongKong = (big5: Codec<Uint8Array>): boolean => big5.decode(Uint8Array.of(0x87, 0x40)) !== '䏰';

/** The codec for an encoding's label. Throws rather than give one that would misread. */
export function loadCodec(label: string): Codec<Uint8Array> {
  const codec = byteCodec(standardName(label));
  if (codec.name === 'big5' && lacksHongKong(codec))
    throw new RangeError("This runtime's TextDecoder misreads big5. On Node, read it with pullrx/node");
  return correctedCodec(codec, CORRECTIONS[codec.name]);
}
