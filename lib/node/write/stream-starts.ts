import type { PrintFirst } from './destination.js';

/** What is in a stream cannot be read, so this keeps the first text that `writeFirst` gave to each. */
const starts = new WeakMap<object, string>();

/** Calls `print`. With `append`, it gets the text with which an earlier writer started this stream, if one did. */
export function firstTextFor(stream: object, append: boolean, print: PrintFirst): string {
  const start = append ? starts.get(stream) : undefined;
  if (start) {
    const text = start.replace(/^\uFEFF/, '');
    return print({ label: 'the stream', start: text, end: text, isWhole: true });
  }
  const text = print(undefined);
  starts.set(stream, text);
  return text;
}
