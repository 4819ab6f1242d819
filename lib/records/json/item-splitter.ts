import { type ChunkDecoder, chunkDecoder, type Decoded } from '../../text/chunk-decoder.js';
import type { Chunk } from '../chunks.js';
import type { RecordSplitter, Text } from '../format.js';
import { parseWithBigInts } from '../parse-with-big-ints.js';
import { faultAt } from './fault.js';
import { PathFollower } from './path-follower.js';
import { type Item, Scanner } from './scanner.js';

export interface ItemSettings {
  /** The path to the array. */
  readonly keys: readonly string[];
  readonly maximumItemLength: number;
  readonly bigInts: boolean;
}

export interface ParsedItem extends Item {
  readonly value: unknown;
}

/** Finds the items of the array at a path in one JSON document. */
export class ItemSplitter implements RecordSplitter<ParsedItem> {
  fault: Error | undefined;
  readonly #text: Text;
  readonly #bigInts: boolean;
  readonly #decoder: ChunkDecoder<Chunk>;
  readonly #follower: PathFollower;
  readonly #scanner: Scanner;

  constructor(text: Text, { keys, maximumItemLength, bigInts }: ItemSettings) {
    const { blame, undecodable } = text.settings;
    this.#text = text;
    this.#bigInts = bigInts;
    this.#decoder = chunkDecoder(text.codec, undecodable === 'replace');
    this.#follower = new PathFollower(keys, blame);
    this.#scanner = new Scanner(this.#follower, maximumItemLength, blame);
  }

  push(chunk: Chunk): ParsedItem[][] {
    return [this.#itemsFrom(() => this.#scan(this.#decoder.push(chunk)))];
  }

  end(): ParsedItem[] {
    return this.#itemsFrom(() => {
      this.#scan(this.#decoder.end());
      this.#scanner.end();
      this.#follower.end();
    });
  }

  /** The items that `read` completes. Its error is stored, so that they can go out first. */
  #itemsFrom(read: () => void): ParsedItem[] {
    try {
      read();
    } catch (error) {
      this.fault = error as Error;
    }
    return this.#parse(this.#scanner.takeItems());
  }

  /** The scanner has checked the items, so this cannot fail. For short ones, a single call is much quicker than many. */
  #parse(items: Item[]): ParsedItem[] {
    const texts = items.map(item => item.text);
    const values = this.#bigInts ? texts.map(parseWithBigInts) : (JSON.parse(`[${texts.join()}]`) as unknown[]);
    return items.map(({ text, line }, index) => ({ text, line, value: values[index] }));
  }

  #scan({ text, isBroken }: Decoded): void {
    this.#scanner.scan(text);
    if (!isBroken) return;
    const { codec, settings } = this.#text;
    const remedy = "Set the encoding option to what it was saved as, or set undecodable: 'replace'";
    throw faultAt(TypeError, settings.blame, this.#scanner.line, `is not valid ${codec.name}. ${remedy}`);
  }
}
