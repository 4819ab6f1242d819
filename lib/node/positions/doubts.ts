// Files that the names of a log cannot account for. Each is reported as a gap, rather than guessed at.
import type { Stats } from 'node:fs';
import { textBetween } from './file-text.js';
import type { Gap } from './gaps.js';
import type { Scene } from './holder.js';
import type { LogFile } from './log-files.js';
import type { Entry } from './log-folder.js';
import { HEAD_LENGTH, modifiedAt } from './position.js';
import { isCompressed, withoutCompression } from './rotation-names.js';
import { FLUSHING_TIME } from './rotation-order.js';

/** A writer can go on with the old file for this long after the new one was made. */
const REOPENING_TIME = 10_000;

/** An archive that is written to for longer than this has been added to. */
const COMPRESSING_TIME = 600_000;

/** A file that holds a position, or is binary, is the user's record of how far the log was read. */
const RECORD_OF_READING = /p1\.[\w-]{52}|\0{4}/;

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
