import type { Decoder } from './codec.js';

/** The runtime's own decoder for the encoding with this standard name. */
export function standardDecoder(name: string): Decoder<Uint8Array> {
  // The Encoding Standard reads GBK as GB18030, which contains it. Node's own GBK lacks a hundred characters.
  const label = name === 'gbk' ? 'gb18030' : name;
  const create = (fatal: boolean): TextDecoder => new TextDecoder(label, { fatal, ignoreBOM: true });
  const convert = (decoder: TextDecoder, bytes: Uint8Array): string => {
    if (name === 'utf-8') return decoder.decode(bytes);
    // Outside stream mode, some Node releases take windows-1252 for Latin-1 and garble the euro sign and curly quotes.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  };
  let strict = create(true);
  return {
    decode(chunk) {
      try {
        return convert(strict, chunk);
      } catch {
        // A decoder that threw in stream mode may still hold part of the bad input.
        strict = create(true);
        return undefined;
      }
    },
    decodeReplacing: chunk => convert(create(false), chunk),
  };
}
