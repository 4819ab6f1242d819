import { expectOptions, expectQuantity, expectSignal } from '../base/checks.js';
import { expanded, unlisted } from '../kit/feeds.js';
import { generate, type Values } from '../kit/generate.js';
import { Inlet } from '../kit/inlet.js';
import type { Scope } from '../kit/scope.js';
import { type BodyInput, owning } from '../records/line-input.js';
import { lengthLimit } from '../records/read-settings.js';
import { Stream } from '../stream/stream.js';
import { bodyChunks } from './body-chunks.js';
import { EventReader, type ServerEvent } from './event-reader.js';

/** Options of `serverEvents`. */
export interface ServerEventsOptions {
  /** The longest event, in the characters of its data, type and id together. Default: 64 × 2^20. */
  maximumEventLength?: number | undefined;
  /** Ends the stream normally. */
  signal?: AbortSignal | undefined;
}

/**
 * The events of a `text/event-stream`, by the HTML standard. An event that the input leaves unfinished is dropped.
 *
 * @example
 * const reply = new Response('id: 1\ndata: hello\n\n');
 * await Rx.toArray(Web.serverEvents(reply)); // => [{ event: 'message', data: 'hello', id: '1' }]
 */
export function serverEvents(input: BodyInput, options: ServerEventsOptions = {}): Stream<ServerEvent> {
  const name = 'serverEvents';
  expectOptions(name, options, { maximumEventLength: expectQuantity, signal: expectSignal });
  const limit = lengthLimit(options.maximumEventLength);
  let contentType = '';
  const chunks = bodyChunks(name, input, response => {
    if (response.body) contentType = response.headers?.get('content-type') ?? '';
  });

  async function* parse(scope: Scope): Values<ServerEvent[]> {
    const reader = new EventReader(limit);
    yield scope.all(expanded(new Inlet(scope, chunks), chunk => reader.push(chunk)));
    // A reply that was not streamed, or a login page, would otherwise pass for a feed with no events.
    if (!reader.count && /json|html/i.test(contentType))
      throw new TypeError(`${name}: the response has no events, and is ${contentType}, not text/event-stream`);
  }
  const events = owning(input, unlisted(generate(undefined, parse, [chunks])));
  return new Stream({ ...events, name, signal: options.signal });
}
