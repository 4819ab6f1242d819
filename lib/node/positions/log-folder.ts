import type { Buffer } from 'node:buffer';
import { lstatSync, readdirSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { codeOf, explain } from '../file-errors.js';
import { OVERLAP, type Place } from '../follow/block-reader.js';
import type { OpenFile, OpenFiles } from '../open-files.js';
import { isSameFile } from '../own-appends.js';
import { identityOf, modifiedAt } from './position.js';
import { type RotationName, rotationName } from './rotation-names.js';

/** A file beside the log whose name is like the log's. */
export interface Sibling extends RotationName {
  readonly path: string;
  readonly modified: number;
  readonly stats: Stats;
  /** It is `undefined` if the file could not be opened, and `fault` then says why. */
  readonly file?: OpenFile;
  readonly fault?: unknown;
}

/**
 * A log and its siblings, all opened at one moment. A rotation can be under way at that moment, so ask `hasChanged`
 * before you trust what is here.
 */
export class LogFolder {
  readonly siblings: readonly Sibling[];
  /** The file that was at the log's path, if any. */
  readonly live?: OpenFile;
  /** The start of the live file, once `readLiveStart` has run. A read from there notices any truncation since. */
  liveStart?: Place;
  readonly #files: OpenFiles;
  readonly #path: string;
  readonly #summary: string;

  constructor(files: OpenFiles, path: string) {
    this.#files = files;
    this.#path = path;
    const listing = this.#list();
    this.#summary = summarise(listing);
    this.siblings = listing.siblings.map(sibling => this.#open(sibling));
    this.live = openLog(files, path, true);
  }

  async readLiveStart(): Promise<void> {
    if (this.live) this.liveStart = { offset: 0, known: await this.#firstBytes(this.live, OVERLAP), knownFrom: 0 };
  }

  /** Whether a file has come, gone or been renamed, or the live one has been truncated. */
  async hasChanged(): Promise<boolean> {
    const known = this.liveStart?.known;
    if (known && !known.equals(await this.#firstBytes(this.live!, known.length))) return true;
    return summarise(this.#list()) !== this.#summary;
  }

  #firstBytes(file: OpenFile, length: number): Promise<Buffer> {
    return this.#files.read(file, 0, length);
  }

  #open(sibling: Sibling): Sibling {
    try {
      return { ...sibling, file: this.#files.open(sibling.path) };
    } catch (fault) {
      return { ...sibling, fault };
    }
  }

  #list(): Listing {
    try {
      const live = statSync(this.#path, { throwIfNoEntry: false });
      // If the path is a symbolic link, it may be the link or its target that is rotated.
      const paths =
        live && lstatSync(this.#path).isSymbolicLink() ? [this.#path, realpathSync(this.#path)] : [this.#path];
      const all = paths.flatMap(siblingsOf).filter(({ stats }) => !isSameFile(stats, live));
      const siblings = all.filter(sibling => all.find(({ stats }) => isSameFile(stats, sibling.stats)) === sibling);
      return { live, siblings };
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return { siblings: [] };
      throw explain(this.#files.attempted, error);
    }
  }
}

interface Listing {
  readonly live?: Stats;
  readonly siblings: Sibling[];
}

const summarise = ({ live, siblings }: Listing): string =>
  JSON.stringify([live && identityOf(live), siblings.map(({ path, stats }) => [path, identityOf(stats)])]);

/** Symbolic links are left out, so that nothing outside the folder is read. */
function siblingsOf(log: string): Sibling[] {
  return readdirSync(dirname(log)).flatMap(name => {
    const rotation = rotationName(basename(log), name);
    const path = join(dirname(log), name);
    const stats = rotation && lstatSync(path, { throwIfNoEntry: false });
    return rotation && stats?.isFile() ? [{ ...rotation, path, stats, modified: modifiedAt(stats) }] : [];
  });
}

/** Opens the file at the log's own path. */
export function openLog(files: OpenFiles, path: string, mayBeMissing: boolean): OpenFile | undefined {
  try {
    if (!statSync(path).isFile()) throw new Error('positions need an ordinary file, not a folder, a pipe or a device');
    return files.open(path);
  } catch (error) {
    if (mayBeMissing && codeOf(error) === 'ENOENT') return undefined;
    throw explain(files.attempted, error);
  }
}
