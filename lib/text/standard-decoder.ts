import type { Decoder } from './codec.js';

/** Below this many bytes, stream mode costs more than it saves. */
const SHORTEST_STREAMED = 1024;

const inStreamMode = (decoder: TextDecoder, bytes: Uint8Array): string =>
  decoder.decode(bytes, { stream: true }) + decoder.decode();

/** The runtime's own decoder for the encoding with this standard name. */
export function standardDecoder(name: string): Decoder<Uint8Array> {
  // The Encoding Standard reads GBK as GB18030, which contains it. Node's own GBK lacks a hundred characters.
  const label = name === 'gbk' ? 'gb18030' : name;
  const create = (fatal: boolean): TextDecoder => new TextDecoder(label, { fatal, ignoreBOM: true });
  // Outside stream mode, some Node releases take windows-1252 for Latin-1 and garble the euro sign and curly quotes.
  // For UTF-8 both modes are right. In Node, stream mode is five times as slow for ASCII, and quicker for other text.
  const forAscii = name === 'utf-8' ? create(true) : undefined;
  let streaming: TextDecoder | undefined;
  let wasAscii = true;

  function convert(bytes: Uint8Array): string {
    if (forAscii && bytes.length < SHORTEST_STREAMED) return forAscii.decode(bytes);
    streaming ??= create(true);
    const text = forAscii && wasAscii ? forAscii.decode(bytes) : inStreamMode(streaming, bytes);
    wasAscii = text.length === bytes.length;
    return text;
  }
  return {
    decode(chunk) {
      try {
        return convert(chunk);
      } catch {
        // A decoder that threw in stream mode may still hold part of the bad input.
        streaming = undefined;
        return undefined;
      }
    },
    decodeReplacing: chunk => inStreamMode(create(false), chunk),
  };
}
