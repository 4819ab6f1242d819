import type { Codec } from '../../text/codec.js';
import { codecFor } from '../codecs.js';
import { libraryDecoder, MISREAD_BY_NODE } from './library-decoder.js';

/** Like `codecFor`, but replaces Node's decoder for the encodings that it gets wrong. */
export async function loadCodec(label: string): Promise<Codec<Uint8Array>> {
  const codec = codecFor(label);
  return MISREAD_BY_NODE.includes(codec.name) ? { ...codec, ...(await libraryDecoder(codec.name)) } : codec;
}
