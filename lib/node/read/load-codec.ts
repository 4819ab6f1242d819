import type { Codec } from '../../text/codec.js';
import { correctedCodec } from '../../text/corrected-codec.js';
import { big5Corrections, CORRECTIONS } from '../../text/corrections.js';
import { hongKongCharacters } from '../../text/hong-kong.js';
import { codecFor } from '../codecs.js';

const wholeBig5 = () => [...big5Corrections(), ...hongKongCharacters()];

/** Like `codecFor`, but corrects Node's decoder for the encodings that it gets wrong. */
export function loadCodec(label: string): Codec<Uint8Array> {
  const codec = codecFor(label);
  return correctedCodec(codec, codec.name === 'big5' ? wholeBig5 : CORRECTIONS[codec.name]);
}
