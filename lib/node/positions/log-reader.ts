import type { Buffer } from 'node:buffer';
import { fstatSync } from 'node:fs';
import { now } from '../../base/host.js';
import { generate, type Values } from '../../kit/generate.js';
import type { Scope } from '../../kit/scope.js';
import { type ReadSettings, settingsFor } from '../../lines/read-settings.js';
import { codeOf } from '../file-errors.js';
import { BlockReader, CutShort, type Place, START } from '../follow/block-reader.js';
import { Follower } from '../follow/follower.js';
import { HoleFilter } from '../follow/holes.js';
import { POLL_PERIOD } from '../follow/successors.js';
import { layoutFor, type TextLayout } from '../follow/text-layout.js';
import { type OpenFile, OpenFiles } from '../open-files.js';
import { registerRead } from '../own-appends.js';
import { isGzipFault } from '../read/gunzip.js';
import { type LocatedLine, Locator } from './locator.js';
import { LogFolder, openLog } from './log-folder.js';
import { parsePosition } from './position.js';
import { type Route, Search } from './search.js';
import { splitLocated } from './split-located.js';
import { type Start, startAfterOldLines } from './start.js';

/** Milliseconds to wait for a rotation that may be half way through renaming its files. */
const RENAMING_TIME = 1000;

/** Without `follow`, reads are this large, which saves trips to the thread pool. */
const READ_LENGTH = 512 * 1024;

/** The error for lines that cannot be found after a position. */
export interface LinesMissing extends Error {
  code: 'LINES_MISSING';
}

export interface LogOptions {
  readonly after?: string;
  readonly from?: 'start' | 'end';
  readonly onGap?: (error: LinesMissing) => unknown;
}

/** One run of `lines` or `jsonLines` with positions. It goes on from a position, through the log's rotations. */
export class LogReader {
  readonly #scope: Scope;
  readonly #path: string;
  readonly #options: LogOptions;
  readonly #settings: ReadSettings;
  readonly #layout: TextLayout;
  readonly #holes?: HoleFilter;
  #files: OpenFiles;
  #follower?: Follower;
  /** The folder as the latest search saw it, until reading has got to its live file. */
  #folder?: LogFolder;
  /** The position of the latest line. */
  #latest?: string;

  constructor(scope: Scope, path: string, options: LogOptions, settings: ReadSettings) {
    this.#scope = scope;
    this.#path = path;
    this.#options = options;
    this.#settings = settings;
    this.#layout = layoutFor(settings.encoding, settings.separator);
    this.#holes = settings.follow ? new HoleFilter(this.#layout) : undefined;
    this.#files = new OpenFiles(scope, settings.attempted);
    this.#latest = options.after;
  }

  async *read(): Values<LocatedLine[]> {
    let start = await (this.#latest ? this.#goOnAfterRestart() : this.#begin());
    for (;;) {
      await this.#follower?.waitForFile();
      const [file] = this.#files.list;
      if (!file) return;
      yield* this.#linesOf(file, start);
      start = (await this.#mayHaveMissedCopy(file)) ? (await this.#search(false)).start : undefined;
    }
  }

  async #begin(): Promise<Start | undefined> {
    const file = openLog(this.#files, this.#path, this.#settings.follow);
    this.#follow();
    return file && this.#options.from === 'end' ? startAfterOldLines(this.#files, file, this.#layout) : undefined;
  }

  async #goOnAfterRestart(): Promise<Start | undefined> {
    const { start, gaps } = await this.#search(true);
    for (const reason of gaps) await this.#reportGap(reason);
    return start;
  }

  #follow(): void {
    if (this.#settings.follow) this.#follower = new Follower(this.#files, this.#path);
  }

  /**
   * `copytruncate` moves unread lines from the live file to a new sibling. It may have done so if the live file has
   * just been truncated, or if the folder changed while its earlier rotations were being read.
   */
  async #mayHaveMissedCopy(justRead: OpenFile): Promise<boolean> {
    const [next, ...later] = this.#files.list;
    if (!this.#latest || !next || later.length) return false;
    if (next === justRead) return true;
    return next === this.#folder?.live && this.#folder.hasChanged();
  }

  /** Opens the files that hold the lines after the latest position, in place of those that are open. */
  async #search(mayBeLive: boolean): Promise<Route> {
    const position = parsePosition(this.#latest!)!;
    const patience = now() + RENAMING_TIME;
    for (;;) {
      this.#follower?.stop();
      this.#scope.dismiss(this.#files);
      const files = new OpenFiles(this.#scope, this.#settings.attempted);
      const folder = new LogFolder(files, this.#path);
      const opened = [...files.list];
      this.#files = files;
      this.#folder = folder;
      this.#follow();
      await folder.readLiveStart();
      if (await folder.hasChanged()) continue;
      const route = await new Search(files, folder, position, this.#layout).route(mayBeLive);
      if (route.gaps.length && (await folder.hasChanged())) continue;
      if (route.skipsNumber && now() < patience) {
        await this.#scope.sleepUntil(now() + POLL_PERIOD);
        continue;
      }
      files.replace(opened, route.files);
      return route;
    }
  }

  async #reportGap(reason: string): Promise<void> {
    const { onGap } = this.#options;
    const fault = `${this.#settings.name}: lines of ${this.#path} are missing: ${reason}`;
    const message = onGap ? fault : `${fault}. To go on with the newer lines, set the onGap option`;
    const error = Object.assign(new Error(message), { code: 'LINES_MISSING' as const });
    if (!onGap) throw error;
    this.#scope.throwIfStopped();
    await onGap(error);
    this.#scope.throwIfStopped();
  }

  async *#linesOf(file: OpenFile, start: Start | undefined): Values<LocatedLine[]> {
    let place = start?.place ?? START;
    if (file === this.#folder?.live) {
      place = start?.place ?? this.#folder.liveStart!;
      this.#folder = undefined;
    }
    const follower = this.#isLongRotated(file) ? undefined : this.#follower;
    const bytes = generate(undefined, scope => follower?.readOldest(place) ?? this.#readToEnd(scope, file, place));
    const locator = new Locator(file, start);
    const settings = settingsFor(this.#settings, file.path);
    try {
      yield* splitLocated(this.#scope, { bytes, start, locator, holes: this.#holes }, settings);
    } catch (error) {
      await this.#getPast(error, file);
    }
    this.#latest = locator.latest ?? this.#latest;
  }

  /** A writer has left a file for good once two later ones have data. So there is no need to wait for more of it. */
  #isLongRotated(file: OpenFile): boolean {
    return file.path !== this.#path && this.#files.list.slice(1).filter(({ stats }) => stats.size > 0).length >= 2;
  }

  /** Throws `error`, unless reading can go on with the next file. The whole lines before it have been emitted. */
  async #getPast(error: unknown, file: OpenFile): Promise<void> {
    if (error instanceof CutShort) return;
    if (file.path !== this.#path && isGzipFault(error)) {
      if (this.#files.list.includes(file)) this.#files.drop(file);
      return this.#reportGap(`its rotation ${file.path} is truncated or damaged`);
    }
    // A followed gzip file can be rotated in the middle of a member.
    if (!this.#follower || codeOf(error) !== 'Z_BUF_ERROR') throw error;
  }

  /** Like `Follower.readOldest`, but does not wait for more. */
  async *#readToEnd(scope: Scope, file: OpenFile, place: Place): Values<Buffer> {
    const reader = new BlockReader(this.#files, file, place);
    let end = Infinity;
    const stopAt = (size: number): void => {
      end = Math.min(end, size);
    };
    scope.hold(registerRead(fstatSync(file.descriptor), stopAt));
    for (;;) {
      const { offset } = reader;
      const bytes = await reader.read(READ_LENGTH);
      if (!bytes) throw new CutShort();
      if (!bytes.length || offset >= end) break;
      yield bytes.subarray(0, end - offset);
    }
    this.#files.drop(file);
  }
}
