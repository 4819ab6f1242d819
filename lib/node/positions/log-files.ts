// Puts together what a folder holds and what a run has open, as the files of one log in order.
import { fstatSync, type Stats } from 'node:fs';
import type { OpenFile, OpenFiles } from '../open-files.js';
import { isSameFile } from '../own-appends.js';
import { isForeign, lengthWithin, startsLike } from './file-text.js';
import type { Entry, LogFolder } from './log-folder.js';
import { isCompressed, withoutCompression } from './rotation-names.js';
import { oldestFirst, type Rotation } from './rotation-order.js';
import { readStamp } from './stamp.js';

/** A copy looks a little older than its file if its time was rounded, or if the file was written to afterwards. */
const OLDER_CANDIDATES = 8;

export interface LogFile extends Entry {
  /** The run's descriptor, if it had the file open before the search. It is read in place of a copy at `path`. */
  readonly open?: OpenFile;
  /** Whether the file is open, but is no longer in the folder in any form. */
  readonly isGone?: boolean;
  /** Its place by name. A file whose name is of no series has none. */
  readonly rotation?: Rotation;
}

/** The files that may be of one log. */
export class LogFiles {
  /** The files in the folder, other than the live one. */
  readonly siblings: LogFile[] = [];
  /** The files that the run had open, other than the live one, oldest first. */
  readonly open: LogFile[] = [];
  readonly #files: OpenFiles;
  readonly #folder: LogFolder;
  readonly #since: number;

  /** `since` is the time of the stored position that the run began with, or `Infinity`. */
  constructor(files: OpenFiles, folder: LogFolder, since: number) {
    this.#since = since;
    this.#files = files;
    this.#folder = folder;
  }

  /** Fills `siblings` and `open`. `targets` has the names of the files that were opened through a link. */
  async gather(openFiles: readonly OpenFile[], targets?: WeakMap<OpenFile, string>): Promise<void> {
    const entries = await this.#withoutUnfinishedArchives(this.#folder.siblings);
    const claimed = new Set(entries.filter(({ stats }) => openFiles.some(file => isSameFile(file.stats, stats))));
    for (const open of openFiles) {
      // A follower drops a file that is empty and deleted, even during a search.
      if (!this.#files.list.includes(open)) continue;
      const stats = fstatSync(open.descriptor);
      const isThis = (entry: Entry): boolean => isSameFile(entry.stats, stats);
      const unclaimed = entries.filter(entry => !claimed.has(entry));
      const entry =
        entries.find(isThis) ??
        (stats.nlink ? this.#folder.strangers().find(isThis) : undefined) ??
        (stats.size ? await this.#copyOf(open, stats, unclaimed) : undefined);
      if (entry) claimed.add(entry);
      this.open.push(entry ? { ...entry, open } : { path: targets?.get(open) ?? open.path, stats, open, isGone: true });
    }
    this.siblings.push(...entries.filter(entry => !claimed.has(entry)), ...this.open.filter(({ isGone }) => !isGone));
  }

  /**
   * The files of the log, oldest first. They are the rotations by convention, the `known` files, and those that are
   * named like one of the `examples`. The live file is among them only if it is a part.
   */
  inOrder(examples: readonly string[], known: readonly LogFile[]): LogFile[] {
    const { names, live } = this.#folder;
    const series = examples.filter(path => !names.isRotation(path)).map(path => names.seriesOf(path));
    const linkMoves = examples.some(path => names.showsMovingLink(path));
    const isPart = (path: string): boolean => linkMoves && names.isPart(path);
    const isMember = (path: string): boolean =>
      names.isRotation(path) || isPart(path) || series.some(each => each.includes(path));
    const hasUnrelatedNames = examples.some(path => !names.isRelated(path));
    const all = [...this.siblings, ...(hasUnrelatedNames ? this.#otherStrangers() : [])];
    // A part is never renamed, so its name gives its place even after it has been deleted.
    const parts = [...known.filter(({ isGone }) => isGone), ...(live ? [live] : [])].filter(({ path }) => isPart(path));
    const members = [...all.filter(({ path }) => isMember(path)), ...parts];
    const rotations = members.map(file => {
      const text = isPart(file.path) ? names.stampOfPart(file.path) : names.stampOf(file.path);
      const stamp = readStamp(text, file.stats.mtimeMs);
      return { ...file, file, stamp, isPart: isPart(file.path), isConventional: names.isRotation(file.path) };
    });
    const sorted: LogFile[] = oldestFirst(
      rotations,
      live && { stats: live.stats, isNew: live.stats.birthtimeMs >= this.#since },
    ).map(rotation => ({ ...rotation.file, rotation }));
    // A part that is newer than the link's target is read when the link gets to it.
    const liveAt = sorted.findIndex(({ stats }) => stats === live?.stats);
    const order = liveAt < 0 ? sorted : sorted.slice(0, liveAt + 1);
    for (const file of known) insertByTime(order, file);
    return order;
  }

  #otherStrangers(): Entry[] {
    return this.#folder.strangers().filter(({ stats }) => !this.siblings.some(file => isSameFile(file.stats, stats)));
  }

  /** The entry that has the most of the text of `file`, as its archive does. Or else the next that cannot be read. */
  async #copyOf(file: OpenFile, { mtimeMs, size }: Stats, entries: Entry[]): Promise<Entry | undefined> {
    const byTime = entries.toSorted((a, b) => a.stats.mtimeMs - b.stats.mtimeMs);
    const since = byTime.filter(({ stats }) => stats.mtimeMs >= mtimeMs);
    const before = byTime.filter(({ stats }) => stats.mtimeMs < mtimeMs).slice(-OLDER_CANDIDATES);
    let best: Entry | undefined;
    let longest = 0;
    let unreadable: Entry | undefined;
    for (const entry of [...since, ...before.toReversed()]) {
      const copy = this.#folder.open(entry);
      const isReadable = copy && !(await isForeign(this.#files, copy));
      const length = isReadable ? await lengthWithin(this.#files, copy, file) : -1;
      if (!isReadable && since.includes(entry) && this.#folder.mayBeRotation(entry.path)) unreadable ??= entry;
      this.#folder.close(entry);
      if (length === size) return entry;
      // A copy lacks only what was written after it was begun. A newer file may just start with the same few bytes.
      if (length <= longest || Math.min(entry.stats.birthtimeMs, entry.stats.mtimeMs) > mtimeMs) continue;
      best = entry;
      longest = length;
    }
    return best ?? unreadable;
  }

  /** While `app.log.1` is being compressed, `app.log.1.gz` holds a part of the same lines. */
  async #withoutUnfinishedArchives(entries: readonly Entry[]): Promise<Entry[]> {
    const byPath = new Map(entries.map(entry => [entry.path, entry]));
    const kept: Entry[] = [];
    for (const entry of entries) {
      const source = isCompressed(entry.path) ? byPath.get(withoutCompression(entry.path)) : undefined;
      if (!source || !(await this.#isArchiveOf(entry, source))) kept.push(entry);
    }
    return kept;
  }

  /** An archive that cannot be read, as it is in another format or has hardly been begun, is taken on trust. */
  async #isArchiveOf(entry: Entry, source: Entry): Promise<boolean> {
    const [archive, original] = [entry, source].map(each => this.#folder.open(each));
    if (!archive || !original) return !!original;
    const isArchive = (await isForeign(this.#files, archive)) || (await startsLike(this.#files, archive, original));
    for (const each of [entry, source]) this.#folder.close(each);
    return isArchive;
  }
}

/** Adds `file` before the first that was changed later, unless it is there. */
function insertByTime(order: LogFile[], file: LogFile): void {
  if (order.some(({ stats }) => stats === file.stats)) return;
  const later = order.findIndex(({ stats }) => stats.mtimeMs > file.stats.mtimeMs);
  order.splice(later < 0 ? order.length : later, 0, file);
}
