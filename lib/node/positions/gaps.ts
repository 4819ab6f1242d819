// The signs that lines are missing after a position.
import { fstatSync, type Stats } from 'node:fs';
import { unsupportedKind } from '../../text/formats.js';
import type { OpenFile, OpenFiles } from '../open-files.js';
import { isLive, type Scene } from './holder.js';
import type { LogFile } from './log-files.js';
import type { Entry, LogFolder } from './log-folder.js';
import { missingNumbers } from './rotation-order.js';

/** Milliseconds to wait for a rotation that may be half way through renaming its files. */
export const RENAMING_TIME = 1000;

/** `logrotate` renumbers the old files first, and may run a slow `prerotate` script before it takes the live one. */
const PREROTATE_TIME = 60_000;

const NOT_FOUND =
  'no file that can be read under its name, or under the name of a rotation, holds the line of the position. ' +
  'That file was deleted, truncated, changed, moved or given an unlike name, or is compressed but not with gzip';
const CUT_SHORT = 'it was truncated before all of it was read, and no copy was found';
const OVERTAKEN = 'it was rotated more than once between two looks, so a rotation may have been deleted unread';

export interface Gap {
  readonly reason: string;
  /** The file at which the gap is. A run reports one gap for each, however often it searches. */
  readonly at?: Stats;
  /** For how many milliseconds a rotation that is under way may still close the gap. */
  readonly patience?: number;
}

/** The gap, if any, for a position that no file holds. `next` is the first file that is newer. */
export function lostFile(scene: Scene, next: LogFile | undefined): Gap[] {
  const { rest, file } = scene.anchor;
  if (rest === 'stored') return [{ reason: NOT_FOUND }];
  if (rest === 'unread') return [{ reason: CUT_SHORT }];
  const isNextSeen = wasSeen(scene, next) && !scene.beforeUnseen.includes(file!);
  return rest === 'old' || isNextSeen ? [] : [{ reason: OVERTAKEN }];
}

/** Whether the run saw this file at the log's path, as it does while it keeps up. `undefined` is the live file. */
const wasSeen = (scene: Scene, file: LogFile | undefined): boolean =>
  !file || isLive(scene, file) ? scene.anchor.rest !== 'stored' : !!file.open;

/** Whether the folder shows that the log had other files between `previous` and the one that has just been opened. */
export function hasUnseenAfter(files: OpenFiles, folder: LogFolder, previous: OpenFile): boolean {
  const { mtimeMs } = fstatSync(previous.descriptor);
  const isOfLog = ({ path, stats }: Entry): boolean =>
    folder.mayBeRotation(path) || (folder.names.isNumbered(path) && stats.birthtimeMs >= mtimeMs);
  return folder.siblings.some(entry => entry.stats.mtimeMs > mtimeMs && !files.find(entry.stats) && isOfLog(entry));
}

/** The gaps after each file of `route`, which is the end of `order`. */
export function gapsAlong(scene: Scene, route: readonly LogFile[], order: readonly LogFile[]): Gap[] {
  const missing = missingNumbers(order.flatMap(({ rotation }) => rotation ?? []));
  return route.flatMap(({ rotation, stats, open, isGone }, index): Gap[] => {
    const next = route.at(index + 1);
    const number = rotation && missing.get(rotation);
    const isNextSeen = wasSeen(scene, next) && !scene.beforeUnseen.includes(open!);
    const isCounted = rotation?.isPart && rotation.stamp.base === next?.rotation?.stamp.base;
    if (isGone && !isCounted) return isNextSeen ? [] : [{ reason: OVERTAKEN, at: stats }];
    // Numbers need not be a count. If the run saw both files, and nothing is being deleted, it has missed none.
    const isUnbroken = isNextSeen && !isGone && (!!open || !rotation?.isPart);
    if (number === undefined || isUnbroken) return [];
    const patience = number === 1 && wasJustRenumbered(scene, stats) ? PREROTATE_TIME : RENAMING_TIME;
    return [{ reason: `rotation number ${number} is not in its folder`, at: stats, patience }];
  });
}

/** Whether a rotation has got its number a moment ago, after the live file was begun. That file may be next. */
function wasJustRenumbered({ folder: { live, knowsBirths } }: Scene, { ctimeMs, mtimeMs }: Stats): boolean {
  if (!live || Date.now() > ctimeMs + PREROTATE_TIME) return false;
  return ctimeMs > (knowsBirths ? live.stats.birthtimeMs : mtimeMs);
}

/** The gap for a later rotation that cannot be read, if it cannot. */
export async function unreadable({ files, folder }: Scene, file: LogFile): Promise<Gap | undefined> {
  const { path, stats } = file;
  if (file.open) return undefined;
  const open = folder.open(file);
  if (!open) return { reason: `its rotation ${path} cannot be opened: permission is denied (EACCES)`, at: stats };
  const kind = unsupportedKind(await files.read(open, 0, 16));
  return kind ? { reason: `its rotation ${path} is ${kind}`, at: stats } : undefined;
}
