import type { Chunk } from '../records/chunks.js';
import { createParser } from './eventsource-parser.js';

/** One event of a `text/event-stream`. */
export interface ServerEvent {
  /** The type of the event. It is `'message'` if the server named none. */
  event: string;
  data: string;
  /** The latest id that the server has sent, with this event or before it. An empty id clears it. */
  id: string | undefined;
}

/**
 * A chunk is parsed in pieces of this length. The strings of an event are slices of their piece, so an event that the
 * user keeps holds the whole piece in memory.
 */
const PIECE_LENGTH = 6144;

/** The parser's own limit also counts the name of an unfinished field. */
const LONGEST_FIELD_NAME = 'event: '.length;

/** Turns the chunks of one stream into events. */
export class EventReader {
  /** The number of events so far. */
  count = 0;
  /** The error for an event that is too long. It is stored, so that the events before it can be returned. */
  #fault?: Error;
  readonly #parser: { feed(text: string): void };
  #decode?: (bytes: Uint8Array) => string;
  #isAtStart = true;
  #events: ServerEvent[] = [];

  constructor(limit: number) {
    let id: string | undefined;
    const fail = (): void => {
      const fault = `is longer than the maximumEventLength option allows (${limit})`;
      this.#fault ??= new RangeError(`serverEvents: event ${this.count + 1} ${fault}`);
    };
    this.#parser = createParser({
      maxBufferSize: limit + LONGEST_FIELD_NAME,
      onId(latest) {
        id = latest || undefined;
      },
      onEvent: ({ event, data, id: ownId }) => {
        if (data.length + (event?.length ?? 0) + (ownId?.length ?? 0) > limit) fail();
        if (this.#fault) return;
        this.count++;
        this.#events.push({ event: event ?? 'message', data, id });
      },
      onError({ type }) {
        // The standard says to ignore the other errors, which are unknown fields and a bad `retry`.
        if (type === 'max-buffer-size-exceeded') fail();
      },
    });
    // At its start, the parser drops not only U+FEFF but also the text "ï»¿". An empty line gets it past its start.
    this.#parser.feed('\n');
  }

  /** The events that this chunk completes, in lists. Then it throws if an event was too long. */
  *push(chunk: Chunk): Generator<ServerEvent[]> {
    for (let start = 0; start < chunk.length; start += PIECE_LENGTH) {
      this.#events = [];
      this.#parser.feed(this.#withoutMark(this.#textOf(chunk, start, start + PIECE_LENGTH)));
      yield this.#events;
      if (this.#fault) throw this.#fault;
    }
  }

  #withoutMark(text: string): string {
    if (!this.#isAtStart || !text) return text;
    this.#isAtStart = false;
    return text.replace(/^\uFEFF/, '');
  }

  #textOf(chunk: Chunk, start: number, end: number): string {
    if (typeof chunk === 'string') return chunk.slice(start, end);
    this.#decode ??= utf8Decoder();
    return this.#decode(chunk.subarray(start, end));
  }
}

/**
 * Decodes a text that comes in parts. In Node, stream mode is five times as slow for ASCII, and quicker for other text.
 * So it is left out while the text has been ASCII and no character can be cut.
 */
function utf8Decoder(): (bytes: Uint8Array) => string {
  const whole = new TextDecoder('utf-8', { ignoreBOM: true });
  const streaming = new TextDecoder('utf-8', { ignoreBOM: true });
  let wasAscii = true;
  return bytes => {
    const endsInAscii = bytes[bytes.length - 1] < 0x80;
    const text = wasAscii && endsInAscii ? whole.decode(bytes) : streaming.decode(bytes, { stream: true });
    wasAscii = endsInAscii && text.length === bytes.length;
    return text;
  };
}
