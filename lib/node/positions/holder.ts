// Finds the file that holds a position, by its content.
import { basename } from 'node:path';
import type { TextLayout } from '../follow/text-layout.js';
import { type OpenFile, type OpenFiles, sizeOf } from '../open-files.js';
import { isSameFile } from '../own-appends.js';
import type { Anchor } from './anchor.js';
import { isForeign, lengthOfText, lengthWithin, textBetween } from './file-text.js';
import type { LogFile, LogFiles } from './log-files.js';
import type { LogFolder } from './log-folder.js';
import { HEAD_LENGTH, modifiedAt } from './position.js';
import { isCompressed } from './rotation-names.js';
import { hasHeadOf, type Start, startAt } from './start.js';

/** An archive may keep only the whole seconds of its file's time, or every other one. */
const TIME_ROUNDING = 2000;

/** What one search works with. */
export interface Scene {
  readonly files: OpenFiles;
  readonly folder: LogFolder;
  readonly log: LogFiles;
  readonly anchor: Anchor;
  readonly layout: TextLayout;
  /** The open files that are known to have been followed by files which the run did not see at the log's path. */
  readonly beforeUnseen: readonly OpenFile[];
}

export interface Holder {
  readonly file: LogFile;
  /** Where to go on in it. It is `undefined` if the file has nothing more to give. */
  readonly start?: Start;
}

export const descriptorOf = ({ folder }: Scene, file: LogFile): OpenFile | undefined => file.open ?? folder.open(file);

export async function findHolder(scene: Scene): Promise<Holder | undefined> {
  const { files, folder, log, anchor } = scene;
  const own = anchor.isTruncated ? undefined : log.open.find(({ open }) => open === anchor.file);
  if (own && anchor.rest === 'done' && sizeOf(own.open!) <= anchor.length!) return { file: own };
  if (anchor.rest === 'old' && anchor.position.start === 0) return undefined;
  const rotations = log.inOrder([], log.open);
  for (const file of candidatesIn(scene, rotations, own)) {
    const open = descriptorOf(scene, file);
    if (!open || (anchor.isTruncated && open === anchor.file)) continue;
    const start = await startAt(files, open, anchor.position, scene.layout);
    const isOriginal = folder.isFileOf(anchor.position, file.stats);
    if (start && (isOriginal || file === folder.live || !(await isPassingCopy(scene, file, rotations)))) {
      const isSpent = anchor.rest === 'old' || (anchor.rest === 'done' && isOriginal && !own);
      return { file, start: isSpent ? undefined : { ...(anchor.start ?? start), place: start.place } };
    }
    folder.close(file);
  }
  return undefined;
}

/** The files that may hold the position, likeliest first. */
function* candidatesIn(scene: Scene, rotations: LogFile[], own: LogFile | undefined): Generator<LogFile> {
  const { folder, log, anchor } = scene;
  const { position, rest } = anchor;
  const hasLeftLive = anchor.isTruncated || rest === 'done' || rest === 'old';
  const live = folder.live && !hasLeftLive ? [folder.live] : [];
  const members = new Set(rotations.map(({ stats }) => stats));
  const others = log.siblings.filter(({ stats }) => !members.has(stats));
  const original: LogFile | undefined =
    own ?? [...rotations, ...live, ...others].find(({ stats }) => folder.isFileOf(position, stats));
  const isRecent = (file: LogFile): boolean => {
    const time = modifiedAt(file.stats);
    return file === original || time > position.modified || (time === position.modified && !original);
  };
  const copies = others.filter(file => mayBeCopy(scene, file)).sort(byTime);
  // With the same first lines, `worker-2.log` is more likely another log than a copy, and `app.log.bak` is a backup.
  const isLikely = ({ path }: LogFile): boolean =>
    folder.names.extendsLogByNumber(path) || (isCompressed(path) && folder.names.isNumbered(path));
  const wasRenamed = original && original !== folder.live;
  const wasRotated = wasRenamed && (original.open || /\d/.test(folder.names.stampOf(original.path)));
  // Several files can hold the same lines, such as a header. The position is then in the very file that was read, if
  // that was only rotated. Otherwise it is in the oldest file that was written to since, such as a copy.
  yield* new Set([
    ...(wasRotated ? [original] : []),
    ...[...rotations, ...copies.filter(isLikely), ...live].filter(isRecent),
    ...live,
    ...(wasRenamed ? [original] : []),
    ...rotations.toReversed(),
    ...copies,
  ]);
  // With no number in it, such a name would not show how the later rotations are named. One that is named just like
  // the log, as `day-1.csv` is like `day-2.csv`, is another file's, and the position was given for the wrong one.
  const isRotated = (path: string): boolean => /\d/.test(basename(path)) && !folder.names.isShapedLikeLog(path);
  yield* folder.strangers().filter(({ path, stats }) => folder.isFileOf(position, stats) && isRotated(path));
}

/**
 * Whether a file that is no rotation by convention may be a copy of the position's file. Another log can start with
 * the same lines, and the user's own output can have them all. So the less its name says, the more else must fit.
 */
function mayBeCopy({ folder, anchor: { position } }: Scene, { path, stats }: LogFile): boolean {
  if (folder.names.extendsLog(path)) return true;
  if (stats.mtimeMs < position.modified - TIME_ROUNDING) return false;
  const isPastHead = position.start >= HEAD_LENGTH;
  if (!folder.names.isNumbered(path)) return isCompressed(path) && isPastHead;
  return isCompressed(path) || isPastHead || stats.birthtimeMs >= position.modified;
}

export const byTime = (a: LogFile, b: LogFile): number => a.stats.mtimeMs - b.stats.mtimeMs;

/**
 * Whether `file` is a copy, perhaps unfinished, of a newer file that still has all its lines. That is the live file
 * until it is truncated, or a file that was renamed after the copy was made.
 */
export async function isPassingCopy(scene: Scene, file: LogFile, order: readonly LogFile[]): Promise<boolean> {
  const { files, folder } = scene;
  if (file.open) return false;
  const madeAt = Math.min(file.stats.birthtimeMs, file.stats.mtimeMs);
  const { live, knowsBirths } = folder;
  const index = order.findIndex(({ stats }) => stats === file.stats);
  const later = index < 0 ? [] : order.slice(index + 1);
  const sources: LogFile[] = knowsBirths ? later.filter(({ stats }) => stats.birthtimeMs < madeAt).slice(0, 1) : [];
  if (live && (!knowsBirths || live.stats.birthtimeMs <= madeAt)) sources.push(live);
  for (const source of sources) {
    const [part, whole] = [descriptorOf(scene, file), descriptorOf(scene, source)];
    if (part && whole && (await lengthWithin(files, part, whole)) >= 0) return true;
  }
  return false;
}

/** Whether `file` was copied from the position's file before that line was written, and so has nothing new. */
export async function isEarlyCopy(scene: Scene, file: LogFile): Promise<boolean> {
  const { files, folder, anchor } = scene;
  const { position, head } = anchor;
  if (file.open) return false;
  const copy = folder.open(file);
  // A run that has just seen the truncation takes a copy that it cannot read on trust.
  if (!copy || (await isForeign(files, copy))) return !!anchor.isTruncated && anchor.rest !== 'unread';
  if (head) {
    const text = await textBetween(files, copy, 0, head.length);
    if (!text.length || !text.equals(head.subarray(0, text.length))) return false;
  } else {
    const wasTruncated = !!folder.live && folder.isFileOf(position, folder.live.stats);
    if (!wasTruncated || position.start === 0 || !(await hasHeadOf(files, copy, position))) return false;
  }
  return (await lengthOfText(files, copy)) < position.start + position.length;
}

export const isLive = ({ folder }: Scene, file: LogFile): boolean => isSameFile(file.stats, folder.live?.stats);
