import type { Stats } from 'node:fs';
import { now } from '../../base/host.js';
import { type Place, START } from '../follow/block-reader.js';
import type { Follower } from '../follow/follower.js';
import { POLL_PERIOD } from '../follow/successors.js';
import type { TextLayout } from '../follow/text-layout.js';
import { type OpenFile, type OpenFiles, sizeOf } from '../open-files.js';
import { isSameFile } from '../own-appends.js';
import type { Anchor } from './anchor.js';
import { type Gap, hasUnseenAfter, RENAMING_TIME } from './gaps.js';
import { LogFiles } from './log-files.js';
import { FolderChanged, LogFolder, openLog, stillStartsWith, topOf } from './log-folder.js';
import { type Route, search } from './search.js';

/** A search that the folder changes under is repeated at once this often, and then after a pause. */
const QUICK_TRIES = 5;

export interface SettledRoute extends Route {
  /** The top of the live file, and the link's target, as the search saw them. */
  readonly liveTop: Place;
  readonly target: string | undefined;
}

/** Makes the searches of one run. It repeats each until the result is not just that of a rotation under way. */
export class Router {
  readonly #files: OpenFiles;
  readonly #path: string;
  readonly #layout: TextLayout;
  /** The open files after which others came and went at the path unseen, and which no search has got past yet. */
  readonly #beforeUnseen: OpenFile[] = [];
  /** The names of the files that were opened through a link. */
  readonly #targets = new WeakMap<OpenFile, string>();
  /** The files at which a gap has been found, since reading last got to the live file. */
  #gapsAt: Stats[] = [];
  #storedAt = Infinity;
  /** The folder of the latest search, which may have files open that it is only looking at. */
  #searched?: LogFolder;

  constructor(files: OpenFiles, path: string, layout: TextLayout) {
    this.#files = files;
    this.#path = path;
    this.#layout = layout;
  }

  /**
   * Call this when a follower has opened a new file. A reader that is far behind may search only after the files that
   * came in between have been deleted.
   */
  noteNewFile(): void {
    const previous = this.#files.list
      .slice(0, -1)
      .findLast(file => !this.#searched?.hasOpened(file) && sizeOf(file) > 0);
    const folder = new LogFolder(this.#files, this.#path);
    this.#noteTarget(folder);
    if (previous && hasUnseenAfter(this.#files, folder, previous)) this.#beforeUnseen.push(previous);
  }

  /** Without a follower, the path is looked at only in a search. Files may have come and gone since the last. */
  #openLive(): OpenFile | undefined {
    const known = [...this.#files.list];
    const live = openLog(this.#files, this.#path, true);
    if (live && !known.includes(live)) this.noteNewFile();
    return live;
  }

  #noteTarget({ live, target }: LogFolder): void {
    const file = this.#files.find(live?.stats);
    if (file && target) this.#targets.set(file, target);
  }

  /** Puts the files of the route first among the open ones. Gives each gap only once. */
  async routeAfter(anchor: Anchor, follower: Follower | undefined): Promise<SettledRoute> {
    const began = now();
    if (anchor.rest === 'stored') this.#storedAt = anchor.position.modified;
    for (let tries = 1; ; tries++) {
      const result = await this.#try(anchor, follower, now() - began);
      if (typeof result === 'object') return result;
      if (result === 'under way' || tries >= QUICK_TRIES) await this.#files.scope.sleepUntil(now() + POLL_PERIOD);
    }
  }

  async #try(
    anchor: Anchor,
    follower: Follower | undefined,
    waited: number,
  ): Promise<SettledRoute | 'changed' | 'under way'> {
    const files = this.#files;
    const live = follower ? follower.filePresent() : this.#openLive();
    // The top is read before the listing. So a copy that the listing lacks is from after it, and shows as a truncation.
    const liveTop = live ? await topOf(files, live) : START;
    const folder = new LogFolder(files, this.#path);
    const liveNow = follower ? follower.filePresent() : files.find(folder.live?.stats);
    if (liveNow !== live || folder.hasChanged()) return 'changed';
    this.#noteTarget(folder);
    this.#searched = folder;
    const beforeUnseen = [...this.#beforeUnseen];
    let wanted: OpenFile[] = [];
    try {
      const log = new LogFiles(files, folder, this.#storedAt);
      await log.gather(
        files.list.filter(file => file !== live),
        this.#targets,
      );
      const route = await search({ files, folder, log, anchor, layout: this.#layout, beforeUnseen });
      const gaps = route.gaps.filter(({ at }) => !this.#gapsAt.some(stats => isSameFile(stats, at)));
      if (live && !(await stillStartsWith(files, live, liveTop))) return 'changed';
      if ((gaps.length || !folder.live) && folder.hasChanged()) return 'changed';
      if (waited < patienceFor(gaps, folder, anchor)) return 'under way';

      wanted = route.legs.map(({ file }) => file);
      files.putFirst(wanted);
      // A file can have been noted again during this search, for files that its listing lacks.
      this.#beforeUnseen.splice(0, beforeUnseen.length);
      const isAtLive = route.legs.at(0)?.isLive && liveTop.known.length > 0;
      this.#gapsAt = isAtLive ? [] : [...this.#gapsAt, ...gaps.flatMap(({ at }) => at ?? [])];
      return { ...route, gaps, liveTop, target: folder.target };
    } catch (error) {
      if (error instanceof FolderChanged) return 'changed';
      throw error;
    } finally {
      folder.closeAllBut(wanted);
    }
  }
}

/** For how many milliseconds a rotation may yet change what a search has found. */
function patienceFor(gaps: Gap[], folder: LogFolder, anchor: Anchor): number {
  // A link is moved by removing it and making it again. In between, nothing shows what its files are called.
  const mayLackLink = !folder.target && !folder.live && (!!anchor.target || gaps.length > 0);
  return gaps.reduce((longest, { patience = 0 }) => Math.max(longest, patience), mayLackLink ? RENAMING_TIME : 0);
}
