import type { Codec } from '../../text/codec.js';
import { codecFor } from '../codecs.js';
import { nodeDecoder } from '../node-decoder.js';
import { libraryDecoder, MISREAD_BY_NODE } from './library-decoder.js';

/** Like `codecFor`, but replaces Node's decoder for the encodings that it gets wrong. */
export async function loadCodec(label: string): Promise<Codec<Buffer>> {
  const codec = codecFor(label);
  if (MISREAD_BY_NODE.includes(codec.name)) return { ...codec, ...(await libraryDecoder(codec.name)) };
  // The Encoding Standard reads GBK as GB18030, which contains it. Node's own GBK lacks a hundred characters.
  return codec.name === 'gbk' ? { ...codec, ...nodeDecoder('gb18030') } : codec;
}
