import { expectFinite, expectOptions, expectString, isObject, refuse } from '../base/checks.js';
import { expectInterval, expectPeriod, type Interval, toMillis } from '../base/interval.js';
import { withStep } from '../kit/steps.js';
import { timeoutValue } from '../operators/time/timeout-value.js';
import { resolve } from '../stream/resolve.js';
import type { Source } from '../stream/source.js';
import { Stream } from '../stream/stream.js';

/** An event to send. */
export interface OutgoingEvent {
  /** Its line breaks are kept, though a reader gets each as LF. */
  data: string;
  /** The type of the event, with no line break. Readers take `'message'` as the default. */
  event?: string | undefined;
  /** What a browser sends as `Last-Event-ID` when it reconnects. It can have no line break and no U+0000. */
  id?: string | number | bigint | undefined;
  /** How long a browser is to wait before it reconnects. */
  retry?: Interval | undefined;
}

/** Options of `toServerEvents`. */
export interface ToServerEventsOptions {
  /** After this much silence a comment is sent, so that proxies keep the connection open. Default: never. */
  heartbeat?: Interval | undefined;
}

const NAME = 'toServerEvents';
const COMMENT = ':\n\n';

/**
 * The text of a `text/event-stream`, in one string for each value. A value is an event, or just its data.
 *
 * @example
 * const events = Web.toServerEvents(['a\nb', { data: 'c', id: 7 }]);
 * await Rx.toArray(events); // => ['data: a\ndata: b\n\n', 'id: 7\ndata: c\n\n']
 */
export function toServerEvents(
  source: Source<string | OutgoingEvent>,
  options: ToServerEventsOptions = {},
): Stream<string> {
  expectOptions(NAME, options, { heartbeat: expectPeriod });
  const { heartbeat } = options;
  // As a source, a string would give an event for each character.
  if (typeof source === 'string') refuse(NAME, 'source', 'a source of events, such as [text]', source);
  const input = resolve(NAME, source);
  if (heartbeat === undefined) return new Stream(withStep(input, () => textOf, NAME));
  const texts = new Stream(withStep(input, () => textOf));
  const withComments = timeoutValue(texts, { interval: heartbeat, value: COMMENT, repeat: true });
  return new Stream({ ...resolve(NAME, withComments), name: NAME });
}

function textOf(value: string | OutgoingEvent): string {
  if (typeof value === 'string') return dataLines(value);
  if (!isObject(value) || typeof value.data !== 'string') {
    const expected = 'a string, or an object whose data is a string. For other data, use JSON.stringify';
    refuse(NAME, 'each value', expected, value);
  }
  const { data, event, id, retry } = value;
  let text = '';
  if (event !== undefined) text += fieldLine('event', event);
  if (id !== undefined) text += idLine(id);
  if (retry !== undefined) text += retryLine(retry);
  return text + dataLines(data);
}

/** Each line of the data is a field of its own, so that none can pass for another field, or end the event. */
const dataLines = (data: string): string => `data: ${data.replace(/\r\n?|\n/g, '\ndata: ')}\n\n`;

function fieldLine(field: string, text: string): string {
  expectString(NAME, field, text);
  if (/[\r\n]/.test(text)) refuse(NAME, field, 'free of line breaks', text, RangeError);
  return `${field}: ${text}\n`;
}

function idLine(id: string | number | bigint): string {
  if (typeof id === 'number') expectFinite(NAME, 'id', id);
  const text = typeof id === 'number' || typeof id === 'bigint' ? String(id) : id;
  // Readers ignore such an id, and would resume from the one before.
  if (typeof text === 'string' && text.includes('\0')) refuse(NAME, 'id', 'free of U+0000', id, RangeError);
  return fieldLine('id', text);
}

function retryLine(retry: Interval): string {
  expectInterval(NAME, 'retry', retry);
  const millis = Math.ceil(toMillis(retry));
  // Readers take only digits, and a larger number would be written with an exponent.
  if (!Number.isSafeInteger(millis)) refuse(NAME, 'retry', 'under 2^53 milliseconds', millis, RangeError);
  return `retry: ${millis}\n`;
}
