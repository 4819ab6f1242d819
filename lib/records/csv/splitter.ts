import { warn } from '../../base/warn.js';
import { LineSplitter } from '../../text/line-splitter.js';
import type { Chunk } from '../chunks.js';
import { DELIMITERS } from './delimiters.js';

const looksLikeRow = (text: string): boolean => text.length > 2 && DELIMITERS.some(sign => text.includes(sign));

/** Warns of a source of lines that have lost their breaks, such as `lines`. Joined, they are a header with no rows. */
export class CsvSplitter extends LineSplitter<Chunk, unknown> {
  /** How many strings that look like rows have come before the first line break. */
  #rowLike = 0;

  override push(chunk: Chunk): Generator<unknown[]> {
    if (this.count === 0 && typeof chunk === 'string' && looksLikeRow(chunk)) this.#rowLike++;
    return super.push(chunk);
  }

  override end(): unknown[] {
    if (this.count === 0 && this.#rowLike > 1) {
      const advice = "If each is a line, add its break: Rx.transform(source, line => line + '\\n')";
      warn('PULLRX_CSV_JOINED_LINES', `csvRows: its strings have no line break, and were read as one line. ${advice}`);
    }
    return super.end();
  }
}
