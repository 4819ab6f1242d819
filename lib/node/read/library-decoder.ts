import { Buffer } from 'node:buffer';
import type { Decoder } from '../../text/codec.js';
import { MULTI_BYTE } from '../../text/multi-byte.js';
import { standardDecoder } from '../../text/standard-decoder.js';
import { asBuffer } from '../codecs.js';

/**
 * The encodings that Node reads wrongly with no error. It lacks most of the Hangul of windows-949 (`euc-kr`) and the
 * Hong Kong characters of Big5, and it swaps three control characters in the other two.
 */
export const MISREAD_BY_NODE = ['euc-kr', 'big5', 'shift_jis', 'ibm866'];

const REPLACEMENT = '\uFFFD';

/** A decoder for one of those encodings. iconv-lite is loaded on first use, since most programs never need it. */
export async function libraryDecoder(name: string): Promise<Decoder<Uint8Array>> {
  const { default: library } = await import('iconv-lite');
  const builtIn = standardDecoder(name);
  const multiByte = MULTI_BYTE[name];
  const beyondAscii = multiByte && new RegExp(`${multiByte.source}|[\\x80-\\xff]`, 'g');

  /**
   * iconv-lite lacks user-defined characters. For those we use Node, which maps them to private use as Windows does.
   */
  function decodeCharacter(character: string): string {
    const bytes = Buffer.from(character, 'latin1');
    const text = library.decode(bytes, name);
    if (bytes.length === 1 || !text.includes(REPLACEMENT)) return text;
    const defined = builtIn.decode(bytes) ?? '';
    return /^\p{Private_Use}$/u.test(defined) ? defined : text;
  }

  function decodeReplacing(bytes: Uint8Array): string {
    const chunk = asBuffer(bytes);
    const text = library.decode(chunk, name);
    if (!beyondAscii || !text.includes(REPLACEMENT)) return text;
    return chunk.toString('latin1').replace(beyondAscii, decodeCharacter);
  }

  function decode(chunk: Uint8Array): string | undefined {
    const text = decodeReplacing(chunk);
    // None of these encodings can hold U+FFFD itself.
    return text.includes(REPLACEMENT) ? undefined : text;
  }

  return { decode, decodeReplacing };
}
