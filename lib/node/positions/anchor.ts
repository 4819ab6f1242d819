// How far a run has got, which is where its next search starts from.
import type { Buffer } from 'node:buffer';
import { fstatSync, type Stats } from 'node:fs';
import type { OpenFile, OpenFiles } from '../open-files.js';
import { textBetween } from './file-text.js';
import { hashOf } from './hash.js';
import type { Leg, Outcome } from './leg.js';
import { LogFiles } from './log-files.js';
import { FolderChanged, type LogFolder } from './log-folder.js';
import { HEAD_LENGTH, identityOf, markNumber, modifiedAt, parsePosition, type Position } from './position.js';
import type { Start } from './start.js';

export interface Anchor {
  readonly position: Position;
  /**
   * What is known of the lines that followed the position in its file:
   * - `'stored'`: nothing, since the position is from an earlier run.
   * - `'unread'`: there were some.
   * - `'unseen'`: there were none when the reader last looked, but more may have come.
   * - `'done'`: the reader has left the file, and goes back only if a late writer has added to it.
   * - `'old'`: they are not wanted. The file is from before the run began, or is known to be gone.
   */
  readonly rest: 'stored' | 'unread' | 'unseen' | 'done' | 'old';
  /** The file in which this run read the line. */
  readonly file?: OpenFile;
  /** Whether that file has been truncated since. It then does not hold the position, even with the same lines. */
  readonly isTruncated?: boolean;
  /** The first bytes of that file, and how far it was read. */
  readonly head?: Buffer;
  readonly length?: number;
  /** Where to go on, if the position stands for a place between two lines. */
  readonly start?: Start;
  /** The file that the log was a link to at that time. */
  readonly target?: string;
  /** Files that are not to be read while they stay as they are, since they had no line or are from before the run. */
  readonly passed?: readonly Stats[];
}

const REST_AFTER = { left: 'done', truncated: 'unseen', 'cut short': 'unread', interrupted: 'unseen' } as const;

/** The anchor once `leg` has been read. `target` is the name that its file had behind the link, if that is known. */
export function anchorAfter(
  anchor: Anchor | undefined,
  { file, start }: Leg,
  { ending, latest, head, length }: Outcome,
  target: string | undefined,
): Anchor | undefined {
  const isTruncated = ending === 'truncated' || ending === 'cut short';
  const state = { file, head, length, rest: REST_AFTER[ending], isTruncated, target: target ?? anchor?.target };
  if (latest) return { ...state, position: parsePosition(latest)! };
  if (!anchor) return undefined;
  if (start) return { ...anchor, ...state };
  return ending === 'left' ? { ...anchor, passed: [...(anchor.passed ?? []), fstatSync(file.descriptor)] } : anchor;
}

/** For `from: 'end'`: the place after the old lines of the live file. */
export function anchorAtEnd(file: OpenFile, start: Start, target: string | undefined): Anchor {
  const position = { ...placeIn(file.stats, start.offset, start.head), mark: markNumber(start.mark) };
  return { position, rest: 'unseen', file, head: start.head, start, target };
}

/** For a first run: the place after the rotations that are there already. It is in the newest that has any text. */
export async function anchorBeforeLive(files: OpenFiles, folder: LogFolder): Promise<Anchor> {
  const { siblings, target } = folder;
  const latestChange = siblings.reduce((latest, { stats }) => Math.max(latest, modifiedAt(stats)), 0);
  let position = { ...NO_LINE, modified: Math.min(latestChange, Date.now()) };
  try {
    const log = new LogFiles(files, folder, Infinity);
    await log.gather([]);
    const newest = log.inOrder([], []).findLast(({ stats }) => stats.size > 0);
    const file = newest && folder.open(newest);
    const head = file && (await textBetween(files, file, 0, HEAD_LENGTH));
    if (file && head) position = placeIn(file.stats, head.length, head);
  } catch (error) {
    if (!(error instanceof FolderChanged)) throw error;
  }
  folder.closeAllBut([]);
  return { position, rest: 'old', target, passed: siblings.map(({ stats }) => stats) };
}

const HASH_OF_NOTHING = /* @__PURE__ */ hashOf(new Uint8Array());

/** A position in no file. Any place in a text has an unfinished line of no length. */
const NO_LINE: Position = {
  start: 0,
  length: 0,
  line: 0,
  lineHash: HASH_OF_NOTHING,
  headHash: HASH_OF_NOTHING,
  modified: 0,
  identity: 0,
  mark: 0,
  isUnfinished: true,
};

/** A position that names no line, but only the place at `offset` in a file that starts with `head`. */
function placeIn(stats: Stats, offset: number, head: Buffer): Position {
  return {
    ...NO_LINE,
    start: offset,
    headHash: hashOf(head),
    modified: modifiedAt(stats),
    identity: identityOf(stats),
  };
}
