import * as Rx from 'pullrx';
import { csvRows } from 'pullrx/node';

/** The rows of a CSV that is given as text or as bytes. */
export const rowsIn = (content, options?) => Rx.toArray(csvRows([content], options));

/** The rows as arrays, the first included. */
export const cellsIn = (content, options?) => rowsIn(content, { header: false, ...options });

/** The good rows, and the errors of those that `onInvalid` skips. */
export async function sortedOut(content, options?) {
  const errors = [];
  const rows = await rowsIn(content, { ...options, onInvalid: error => errors.push(error) });
  return { rows, errors };
}

/** Options under which a bad row is skipped, for errors that must end the stream even so. */
export const LENIENT = { onInvalid() {} };
