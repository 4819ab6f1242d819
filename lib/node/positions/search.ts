// Works out what to read after an anchor. A run that starts from a stored position does this first. Every run does it
// again whenever it leaves a file, so that a running reader goes on just as a restarted one would.
import type { Stats } from 'node:fs';
import type { Anchor } from './anchor.js';
import { doubts, reusedParts } from './doubts.js';
import { type Gap, gapsAlong, lostFile, unreadable } from './gaps.js';
import {
  byTime,
  descriptorOf,
  findHolder,
  type Holder,
  isEarlyCopy,
  isLive,
  isPassingCopy,
  type Scene,
} from './holder.js';
import type { Leg } from './leg.js';
import type { LogFile } from './log-files.js';
import { modifiedAt } from './position.js';

/** A search opens at most this many rotations for reading, and leaves the rest to the next search. */
const MOST_OPENED = 32;

export interface Route {
  /** The rotations to read, oldest first. If there are none, it is the live file, if there is one. */
  readonly legs: Leg[];
  readonly gaps: Gap[];
  /** Whether any file holds the anchor's position. */
  readonly isFound: boolean;
}

export async function search(scene: Scene): Promise<Route> {
  const { folder, log, anchor } = scene;
  openRecentRotations(scene);
  const found = await findHolder(scene);
  if (found && isLive(scene, found.file)) return { legs: legsFor(scene, found), gaps: [], isFound: true };

  const known = [...new Set([...(found ? [found.file] : []), ...log.open])];
  const order = log.inOrder(examplesOf(scene, known), known);
  const holder = found ? order.find(({ stats }) => stats === found.file.stats) : await earlyCopyIn(scene, order);
  const isNewer = ({ stats }: LogFile): boolean => modifiedAt(stats) > anchor.position.modified;
  const later = holder ? order.slice(order.indexOf(holder) + 1) : order.filter(isNewer);
  // A file that the run has open is yet to be read, wherever its name puts it.
  const misplaced = order.filter(file => file.open && file !== holder && !later.includes(file));
  const route = [...misplaced, ...withoutPassed(anchor, later)];

  const rest = await legsAlong(scene, route);
  const legs = [...(found?.start ? legsFor(scene, { file: holder!, start: found.start }) : []), ...rest.legs];
  // An empty file that is gone may have been compressed, and says nothing about what has been deleted.
  const telling = route.filter(({ isGone, stats, rotation }) => !isGone || stats.size > 0 || rotation);
  const lost = found ? [] : lostFile(scene, holder ? undefined : telling.at(0));
  const skipped = gapsAlong(scene, holder ? [holder, ...telling] : telling, order);
  const isTold = lost.length > 0 || anchor.rest === 'old';
  const doubtful = isTold ? [] : await doubts(scene, holder?.isGone ? undefined : holder, order);
  return {
    legs: legs.length || !folder.live ? legs : legsFor(scene, { file: folder.live }),
    gaps: [...lost, ...skipped, ...doubtful, ...reusedParts(scene, holder, order), ...rest.gaps],
    isFound: !!found,
  };
}

/** Opens the first rotations of `route`. */
async function legsAlong(scene: Scene, route: LogFile[]): Promise<Omit<Route, 'isFound'>> {
  const legs: Leg[] = [];
  const gaps: Gap[] = [];
  let opened = 0;
  for (const file of route.filter(file => !isLive(scene, file))) {
    if (!file.open && opened === MOST_OPENED) break;
    const gap = await unreadable(scene, file);
    if (gap) gaps.push(gap);
    if (gap || (await isPassingCopy(scene, file, route))) {
      scene.folder.close(file);
      continue;
    }
    legs.push(...legsFor(scene, { file }));
    if (!file.open) opened++;
  }
  return { legs, gaps };
}

/** Unpacking an archive can take long, and a file that is open cannot be renamed away meanwhile. */
function openRecentRotations({ folder, log, anchor }: Scene): void {
  const isRecent = ({ stats, open }: LogFile): boolean => !open && modifiedAt(stats) >= anchor.position.modified;
  const recent = log.siblings.filter(file => isRecent(file) && folder.mayBeRotation(file.path));
  for (const file of recent.sort(byTime).slice(0, MOST_OPENED)) folder.open(file);
}

function legsFor(scene: Scene, { file, start }: Holder): Leg[] {
  const open = isLive(scene, file) ? scene.folder.find(file) : descriptorOf(scene, file);
  return open ? [{ file: open, start, isLive: isLive(scene, file), isPart: !!file.rotation?.isPart }] : [];
}

/** The names that the log's files are known to have, or to have had behind its link. */
function examplesOf({ folder, anchor }: Scene, known: LogFile[]): string[] {
  const paths = known.filter(({ isGone, path }) => !isGone || folder.names.isPart(path)).map(({ path }) => path);
  if (anchor.target && anchor.target !== folder.target) return [...paths, anchor.target];
  // With none of its files left, a link that was made after the position is the only sign that it moves.
  const hasMoved = !paths.length && folder.target && folder.linkedAt() > anchor.position.modified;
  const parts = hasMoved ? folder.siblings.filter(({ path }) => folder.names.isPart(path)) : [];
  return [...paths, ...parts.slice(0, 1).map(({ path }) => path)];
}

/** If the position's line was written between a copy and the truncation, that copy marks its place among the files. */
async function earlyCopyIn(scene: Scene, order: LogFile[]): Promise<LogFile | undefined> {
  const first = order.find(({ stats }) => modifiedAt(stats) > scene.anchor.position.modified);
  return first && (await isEarlyCopy(scene, first)) ? first : undefined;
}

function withoutPassed({ passed = [] }: Anchor, files: LogFile[]): LogFile[] {
  const keyOf = ({ ino, size, mtimeMs }: Stats): string => `${ino} ${size} ${mtimeMs}`;
  const keys = new Set(passed.map(keyOf));
  return files.filter(({ open, stats }) => open || !keys.has(keyOf(stats)));
}
