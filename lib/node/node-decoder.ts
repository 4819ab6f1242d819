import { type Buffer, isAscii } from 'node:buffer';
import type { Decoder } from '../text/codec.js';

/** Node's own decoder for the encoding with this standard name. */
export function nodeDecoder(name: string): Decoder<Buffer> {
  const create = (fatal: boolean): TextDecoder => new TextDecoder(name, { fatal, ignoreBOM: true });
  const convert = (decoder: TextDecoder, bytes: Buffer): string => {
    if (name === 'utf-8') return isAscii(bytes) ? bytes.toString('latin1') : decoder.decode(bytes);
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
