// One file on a route, and how reading it went.
import type { Buffer } from 'node:buffer';
import type { FileEnding } from '../follow/follower.js';
import type { OpenFile } from '../open-files.js';
import type { Start } from './start.js';

/** A file to read. */
export interface Leg {
  readonly file: OpenFile;
  /** Where to begin, if not at the top. */
  readonly start?: Start;
  readonly isLive: boolean;
  /** Whether a link has moved on from it. Its writer may not have flushed it yet. */
  readonly isPart: boolean;
}

/**
 * Besides a file's own endings, a leg can be `'cut short'` by a truncation that takes bytes which were not read yet.
 * Or it is `'interrupted'`, so that a search can decide where to go on.
 */
export type LegEnding = FileEnding | 'cut short' | 'interrupted';

export interface Outcome {
  readonly ending: LegEnding;
  /** The position of the last line, if there was one. */
  readonly latest: string | undefined;
  readonly head: Buffer;
  /** The size that the file must exceed to have more to give. */
  readonly length: number;
  /** Whether the file is a rotation in gzip that breaks off. The whole lines before that have been emitted. */
  readonly isDamaged: boolean;
}
