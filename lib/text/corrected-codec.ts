import type { Codec, Decoder } from './codec.js';
import { standardDecoder } from './standard-decoder.js';
import { type LookUp, REPLACEMENT, tableDecoder } from './table-decoder.js';

/** The code of a character, as `LookUp` takes it, and its text by the Encoding Standard. */
export type Correction = readonly [code: number, text: string];

/** Lists the characters of one encoding that some runtime misreads. It can ask `lookUp` for any of the others. */
export type ListCorrections = (lookUp: LookUp) => Correction[];

/** Each byte that is searched for costs a pass over the chunk. */
const MOST_SEARCHED = 4;

/** The decoder for each list that has been used, or `undefined` if this runtime needs none of its corrections. */
const decoders = /* @__PURE__ */ new Map<ListCorrections, Decoder<Uint8Array> | undefined>();

/** Replaces the codec's decoder if this runtime misreads any of the listed characters. A list serves one encoding. */
export function correctedCodec(codec: Codec<Uint8Array>, list: ListCorrections | undefined): Codec<Uint8Array> {
  if (!list) return codec;
  if (!decoders.has(list)) decoders.set(list, correctedDecoder(codec.name, list));
  return { ...codec, ...decoders.get(list) };
}

function correctedDecoder(name: string, list: ListCorrections): Decoder<Uint8Array> | undefined {
  const runtime = standardDecoder(name);
  const lookUp = lookUpIn(runtime);
  const corrections = list(lookUp);
  if (corrections.every(([code, text]) => lookUp(code) === text)) return undefined;
  const texts = new Map(corrections);
  const corrected = tableDecoder(name, code => texts.get(code) ?? lookUp(code));

  const codes = [...texts.keys()];
  if (codes.length > MOST_SEARCHED || codes.some(code => code > 0xff)) return corrected;
  // The runtime is several times as quick, and is right about a chunk that has none of these few bytes.
  const decode = (chunk: Uint8Array): string | undefined =>
    (codes.some(byte => chunk.includes(byte)) ? corrected : runtime).decode(chunk);
  return { ...corrected, decode };
}

/** Node maps the characters that users define for themselves to private use, as Windows does, and this keeps them. */
function lookUpIn(runtime: Decoder<Uint8Array>): LookUp {
  return code => {
    const text = runtime.decode(Uint8Array.from(code > 0xff ? [code >> 8, code & 0xff] : [code]));
    // Node reads a bad pair of euc-kr as two characters, of which the first is a control character.
    const isSplit = code > 0xff && text?.charCodeAt(0) === code >> 8 && text.length > 1;
    return text === undefined || isSplit ? REPLACEMENT : text;
  };
}
