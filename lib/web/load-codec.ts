import { byteCodec } from '../text/byte-codec.js';
import type { Codec } from '../text/codec.js';
import { standardName } from '../text/encodings.js';

/** For each encoding that Node reads wrongly with no error, a character that shows it: its bytes, and its text. */
const SAMPLES: Record<string, [number[], string] | undefined> = {
  'euc-kr': [[0x8c, 0x63], '똠'],
  big5: [[0x87, 0x40], '䏰'],
};

/** The codec for an encoding's label. Throws rather than give one that would misread. */
export function loadCodec(label: string): Codec<Uint8Array> {
  const codec = byteCodec(standardName(label));
  const sample = SAMPLES[codec.name];
  if (sample && codec.decode(Uint8Array.from(sample[0])) !== sample[1])
    throw new RangeError(`This runtime's TextDecoder misreads ${codec.name}. On Node, read it with pullrx/node`);
  return codec;
}
