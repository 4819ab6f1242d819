import * as Rx from 'pullrx';
import { lines } from 'pullrx/node';

/** Every line of a log, as `{ value, position }`. */
export const rowsOf = (path, options?) => Rx.toArray(lines(path, { positions: true, ...options }));

export const linesAfter = (path, after, options?) => Rx.toArray(lines(path, { after, ...options }));

/** The position of the first line that is `value`. */
export const positionOf = async (path, value, options?) =>
  (await rowsOf(path, options)).find(row => row.value === value).position;

/** Starts following with positions. `rows` and `values` resolve to the next so many. */
export function followRows(t, path, options?) {
  const reader = Rx.toGenerator(lines(path, { follow: true, positions: true, ...options }));
  t.teardown(() => reader.return());
  const rows = limit => Rx.toArray(Rx.borrow(reader), { limit, maximumWait: 20_000 });
  const values = async limit => (await rows(limit)).map(({ value }) => value);
  return { rows, values, stop: () => reader.return() };
}

/** The lines "a0", "a1" and so on, for the name "a". */
export const numbered = (name, quantity) => Array.from({ length: quantity }, (_, index) => `${name}${index}`);

export const textOf = list => list.map(line => `${line}\n`).join('');
