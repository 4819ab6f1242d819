// The signs that lines are missing after a position, or may be.
import { fstatSync, type Stats } from 'node:fs';
import { unsupportedKind } from '../../text/formats.js';
import type { OpenFile, OpenFiles } from '../open-files.js';
import { textBetween } from './file-text.js';
import { isLive, type Scene } from './holder.js';
import type { LogFile } from './log-files.js';
import type { Entry, LogFolder } from './log-folder.js';
import { HEAD_LENGTH, modifiedAt } from './position.js';
import { isCompressed, withoutCompression } from './rotation-names.js';
import { FLUSHING_TIME, missingNumbers } from './rotation-order.js';

/** Milliseconds to wait for a rotation that may be half way through renaming its files. */
export const RENAMING_TIME = 1000;

/** `logrotate` renumbers the old files first, and may run a slow `prerotate` script before it takes the live one. */
const PREROTATE_TIME = 60_000;

/** A writer can go on with the old file for this long after the new one was made. */
const REOPENING_TIME = 10_000;

/** An archive that is written to for longer than this has been added to. */
const COMPRESSING_TIME = 600_000;

/** A file that holds a position, or is binary, is the user's record of how far the log was read. */
const RECORD_OF_READING = /p1\.[\w-]{52}|\0{4}/;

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

/**
 * The gap for a logger that has begun its numbers again, and so writes to parts that were read or are older. Those
 * lines cannot be put in order. winston does that after a restart, if it has compressed its parts.
 */
export function reusedParts({ folder, anchor }: Scene, holder: LogFile | undefined, order: readonly LogFile[]): Gap[] {
  const { modified } = anchor.position;
  const parts = order.filter(({ rotation }) => rotation?.isPart);
  const wasAddedTo = ({ mtimeMs, birthtimeMs }: Stats): boolean =>
    folder.knowsBirths && mtimeMs > birthtimeMs + COMPRESSING_TIME;
  const isRewritten = ({ path, stats, open }: LogFile): boolean =>
    !open && stats.mtimeMs > modified + FLUSHING_TIME && (!isCompressed(path) || wasAddedTo(stats));
  const earlier = holder ? parts.slice(0, Math.max(parts.indexOf(holder), 0)) : [];
  const isLiveArchived = ({ path }: Entry): boolean => withoutCompression(path) === folder.target;
  const reused = earlier.find(isRewritten) ?? (parts.length ? folder.siblings.find(isLiveArchived) : undefined);
  if (!reused) return [];
  const reason = `its logger has used the name ${withoutCompression(reused.path)} again, so lines may also come twice`;
  return [{ reason, at: reused.stats }];
}

/** Whether a rotation has got its number a moment ago, after the live file was begun. That file may be next. */
function wasJustRenumbered({ folder: { live, knowsBirths } }: Scene, { ctimeMs, mtimeMs }: Stats): boolean {
  if (!live || Date.now() > ctimeMs + PREROTATE_TIME) return false;
  return ctimeMs > (knowsBirths ? live.stats.birthtimeMs : mtimeMs);
}

/** The files that are not read, although they may be newer than the position's file. That is `holder`, if any. */
export async function doubts(scene: Scene, holder: LogFile | undefined, order: readonly LogFile[]): Promise<Gap[]> {
  const { files, folder, anchor } = scene;
  const gaps: Gap[] = [];
  for (const file of [...lookalikes(scene, holder, order), ...overtaken(holder, order)]) {
    // An empty file has no lines to miss. But with no holder, it may be all that is left of several rotations.
    if (file.open || (holder && !file.stats.size) || modifiedAt(file.stats) <= anchor.position.modified) continue;
    const open = folder.open(file);
    const head = open && (await textBetween(files, open, 0, HEAD_LENGTH));
    folder.close(file);
    if (head && RECORD_OF_READING.test(head.toString('latin1'))) continue;
    gaps.push({ reason: `${file.path} may be a later rotation, but its name does not show that`, at: file.stats });
  }
  return gaps;
}

/** The new files that are not of the log by their names, but whose names are near enough for a scheme with words. */
function lookalikes(
  { folder: { names }, log, anchor }: Scene,
  holder: LogFile | undefined,
  order: readonly LogFile[],
): LogFile[] {
  const { modified } = anchor.position;
  const resembles = holder
    ? names.seriesOf(holder.path).resembles
    : (path: string) => names.extendsLogByNumber(path) || names.isNumbered(path);
  const since = holder ? modified - REOPENING_TIME : modified;
  // A time that is yet to come cannot be compared with one of birth, which nobody can set.
  const isNew = ({ birthtimeMs }: Stats): boolean => birthtimeMs >= since || modified > Date.now();
  const members = new Set(order.map(({ stats }) => stats));
  return log.siblings.filter(({ path, stats }) => !members.has(stats) && isNew(stats) && resembles(path));
}

/** An archive can have the time at which it was made. If its name gives no order, newer files then come before it. */
function overtaken(holder: LogFile | undefined, order: readonly LogFile[]): LogFile[] {
  const { date, counter } = holder?.rotation?.stamp ?? {};
  if (!holder || !isCompressed(holder.path) || date !== undefined || counter !== undefined) return [];
  return order.slice(0, order.indexOf(holder)).filter(({ path }) => !isCompressed(path));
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
