import type { SplitterSettings } from '../../text/splitter.js';

export type Blame = SplitterSettings['blame'];

/** An error that ends a document. Its message names the line, and so does its `line`. */
export const faultAt = (Class: new (message: string) => Error, blame: Blame, line: number, fault: string): Error =>
  Object.assign(new Class(blame(line, fault)), { line });
