import { lstatSync, readdirSync, readlinkSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { codeOf, explain } from '../file-errors.js';
import { OVERLAP, type Place } from '../follow/block-reader.js';
import type { OpenFile, OpenFiles } from '../open-files.js';
import { isSameFile } from '../own-appends.js';
import { identityOf, type Position } from './position.js';
import { RotationNames } from './rotation-names.js';

/** Linux follows no more links than this in one path. */
const LONGEST_CHAIN = 40;

/** An ordinary file, as it was when its folder was listed. */
export interface Entry {
  readonly path: string;
  readonly stats: Stats;
}

/** Thrown when a file is no longer where it was listed. The search then starts again. */
export class FolderChanged extends Error {}

/** The files around a log at one moment. Each is opened only when it is needed, since there may be thousands. */
export class LogFolder {
  readonly names: RotationNames;
  /** The file that the log's path leads to, if that is a symbolic link. It need not exist. */
  readonly target?: string;
  /** The file at the log's path, under its own name. */
  readonly live?: Entry;
  /** The other files whose names are related to the log's. */
  readonly siblings: readonly Entry[];
  /** Some systems give the time of a file's last change of status as that of its birth. */
  readonly knowsBirths: boolean;
  readonly #files: OpenFiles;
  readonly #path: string;
  /** The files that the run had open at the listing. One that it opens later may be a new file in a listed inode. */
  readonly #held: readonly OpenFile[];
  readonly #opened = new Set<OpenFile>();
  #strangers?: Entry[];

  constructor(files: OpenFiles, path: string) {
    this.#files = files;
    this.#path = path;
    this.#held = [...files.list];
    this.target = targetOf(path);
    this.names = new RotationNames(join(path), this.target);
    const stats = statsOf(statSync, path);
    this.live = stats?.isFile() ? { path: this.target ?? join(path), stats } : undefined;
    this.siblings = this.#list(path => this.names.isRelated(path));
    const samples = [statsOf(statSync, dirname(path)), stats, ...this.siblings.map(({ stats }) => stats)];
    this.knowsBirths = samples.some(sample => sample?.birthtimeMs && sample.birthtimeMs !== sample.ctimeMs);
  }

  /** The files whose names have nothing to do with the log's. */
  strangers(): readonly Entry[] {
    this.#strangers ??= this.#list(path => !this.names.isRelated(path));
    return this.#strangers;
  }

  /** Whether the name alone makes it likely that a file is of this log. */
  mayBeRotation(path: string): boolean {
    return this.names.isRotation(path) || this.names.isPart(path) || this.names.extendsLogByNumber(path);
  }

  /** Whether a file that may be a rotation has come, gone or been renamed. */
  hasChanged(): boolean {
    return new LogFolder(this.#files, this.#path).#summary() !== this.#summary();
  }

  /** Whether `position` was made in this very file. With no times of birth, a later file in its inode passes too. */
  isFileOf(position: Position, stats: Stats): boolean {
    if (position.identity === identityOf(stats)) return true;
    // The time that was taken for that of the birth was then the position's own.
    return !this.knowsBirths && position.identity === identityOf({ ino: stats.ino, birthtimeMs: position.modified });
  }

  /** When the log's path was made a link to its present target. */
  linkedAt(): number {
    return statsOf(lstatSync, this.#path)?.mtimeMs ?? 0;
  }

  /** The descriptor of a listed file, if it is open. */
  find({ stats }: Pick<Entry, 'stats'>): OpenFile | undefined {
    return [...this.#held, ...this.#opened].find(file => isSameFile(file.stats, stats));
  }

  /** Gives `undefined` for a file that may not be read. Any other failure, such as a lack of descriptors, is thrown. */
  open(entry: Entry): OpenFile | undefined {
    const known = this.find(entry);
    if (known) return known;
    try {
      const file = this.#files.open(entry.path);
      this.#opened.add(file);
      if (this.#identify(file.stats) === this.#identify(entry.stats)) return file;
    } catch (error) {
      const code = codeOf(error);
      if (code === 'EACCES' || code === 'EPERM') return undefined;
      if (code !== 'ENOENT') throw code ? explain(this.#files.attempted, error) : error;
    }
    throw new FolderChanged();
  }

  hasOpened(file: OpenFile): boolean {
    return this.#opened.has(file);
  }

  /** Closes the file, if it was opened here. */
  close(entry: Pick<Entry, 'stats'>): void {
    const file = this.find(entry);
    if (file && this.#opened.delete(file)) this.#files.drop(file);
  }

  closeAllBut(wanted: readonly OpenFile[]): void {
    for (const file of this.#opened) if (!wanted.includes(file)) this.#files.drop(file);
    this.#opened.clear();
  }

  /** Symbolic links are left out, so that nothing outside the folder is read. Hard links to one file count once. */
  #list(isWanted: (path: string) => boolean): Entry[] {
    const entries = new Map<string, Entry>();
    for (const path of this.names.folders.flatMap(folder => this.#pathsIn(folder)).filter(isWanted)) {
      const stats = statsOf(lstatSync, path);
      if (!stats?.isFile() || isSameFile(stats, this.live?.stats)) continue;
      const key = `${stats.dev} ${stats.ino}`;
      if (!entries.has(key) || this.names.isRotation(path)) entries.set(key, { path, stats });
    }
    return [...entries.values()];
  }

  #pathsIn(folder: string): string[] {
    try {
      return readdirSync(folder).map(name => join(folder, name));
    } catch (error) {
      // A log can be readable in a folder that may not be listed.
      if (['ENOENT', 'EACCES'].includes(codeOf(error) ?? '')) return [];
      throw explain(this.#files.attempted, error);
    }
  }

  /** Leaves out the files of other logs and of the user, which may be coming and going all the time. */
  #summary(): string {
    const rotations = this.siblings.filter(({ path }) => this.mayBeRotation(path));
    return JSON.stringify([this.live, ...rotations].map(entry => entry && [entry.path, this.#identify(entry.stats)]));
  }

  #identify(stats: Stats): number {
    return this.knowsBirths ? identityOf(stats) : stats.ino;
  }
}

/** A path can fail to lead to a file in many ways during a rotation. Opening it reports those that last. */
function statsOf(stat: (path: string) => Stats, path: string): Stats | undefined {
  try {
    return stat(path);
  } catch {
    return undefined;
  }
}

/** Unlike `realpath`, this also works while the target is missing. In the link's own folder, it keeps that spelling. */
function targetOf(path: string): string | undefined {
  try {
    let target = path;
    for (let links = 0; links < LONGEST_CHAIN && statsOf(lstatSync, target)?.isSymbolicLink(); links++)
      target = resolve(realpathSync(dirname(target)), readlinkSync(target));
    if (target === path) return undefined;
    const folder = realpathSync(dirname(target));
    return join(folder === realpathSync(dirname(path)) ? dirname(path) : folder, basename(target));
  } catch {
    // The link is being replaced, or the folder of its target is missing.
    return undefined;
  }
}

/** Opens the file at the log's own path, unless it is open already. */
export function openLog(files: OpenFiles, path: string, mayBeMissing: boolean): OpenFile | undefined {
  try {
    const stats = statSync(path);
    if (!stats.isFile()) throw new Error('positions need an ordinary file, not a folder, a pipe or a device');
    return files.find(stats) ?? files.open(path);
  } catch (error) {
    if (mayBeMissing && codeOf(error) === 'ENOENT') return undefined;
    throw explain(files.attempted, error);
  }
}

/** The top of a file, with its first bytes. A read from there notices any truncation since. */
export async function topOf(files: OpenFiles, file: OpenFile): Promise<Place> {
  return { offset: 0, known: await files.read(file, 0, OVERLAP), knownFrom: 0 };
}

export const stillStartsWith = async (files: OpenFiles, file: OpenFile, { known }: Place): Promise<boolean> =>
  known.equals(await files.read(file, 0, known.length));
