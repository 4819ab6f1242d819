import type { Buffer } from 'node:buffer';
import { unsupportedKind } from '../../text/formats.js';
import { explain } from '../file-errors.js';
import { OVERLAP } from '../follow/block-reader.js';
import type { TextLayout } from '../follow/text-layout.js';
import type { OpenFile, OpenFiles } from '../open-files.js';
import { lengthOfText, textBetween } from './file-text.js';
import type { LogFolder, Sibling } from './log-folder.js';
import { HEAD_LENGTH, identityOf, modifiedAt, type Position } from './position.js';
import { areAlike, missingNumber, oldestFirst } from './rotation-names.js';
import { hasHeadOf, type Start, startAt } from './start.js';

/** What comes after a position. */
export interface Route {
  /** The files to read, oldest first. */
  readonly files: OpenFile[];
  /** Where to begin in the first of them, if that is the position's file. */
  readonly start?: Start;
  /** For each place where lines are missing, the reason. */
  readonly gaps: string[];
  /** Whether a number is missing among the rotations, as one also is for a moment while they are being renamed. */
  readonly skipsNumber: boolean;
}

/** Finds the file of a position in a log's folder, and the files that came after it. */
export class Search {
  readonly #files: OpenFiles;
  readonly #folder: LogFolder;
  readonly #position: Position;
  readonly #layout: TextLayout;

  constructor(files: OpenFiles, folder: LogFolder, position: Position, layout: TextLayout) {
    this.#files = files;
    this.#folder = folder;
    this.#position = position;
    this.#layout = layout;
  }

  /** Pass `mayBeLive: false` if the live file is known not to hold the position, though it may have the same lines. */
  async route(mayBeLive: boolean): Promise<Route> {
    const { live } = this.#folder;
    const siblings = await this.#withoutUnfinishedArchives(this.#folder.siblings);
    const rotations = oldestFirst(siblings);
    const others = siblings.filter(({ scheme }) => scheme === 'other');
    const likely = this.#likeliestFirst([...filesOf(rotations), ...(live && mayBeLive ? [live] : [])]);
    for (const file of [...likely, ...filesOf(others)]) {
      const start = await startAt(this.#files, file, this.#position, this.#layout);
      if (!start || (await this.#isCopyOfLive(file))) continue;
      if (file === live) return { files: [live], start, gaps: [], skipsNumber: false };
      const index = rotations.findIndex(rotation => rotation.file === file);
      const later = index >= 0 ? rotations.slice(index + 1) : laterThanOther(file, others, rotations);
      const rest = await this.#through(later);
      const missing = index >= 0 ? missingNumber(rotations.slice(index)) : undefined;
      if (missing) rest.gaps.unshift(`rotation number ${missing} is not in its folder`);
      return { files: [file, ...rest.files], start, gaps: rest.gaps, skipsNumber: !!missing };
    }
    return this.#pastGap(rotations);
  }

  /** The route for a position whose file is not there. */
  async #pastGap(rotations: Sibling[]): Promise<Route> {
    const newer = modifiedAfter(rotations, this.#position.modified);
    if (newer[0]?.file && (await this.#isEarlyCopy(newer[0].file))) newer.shift();
    const { files, gaps } = await this.#through(newer);
    const notFound =
      'no file that can be read under its name, or under the name of a rotation, holds the line of the position. ' +
      'That file was deleted, truncated, changed, moved or given an unlike name, or is compressed but not with gzip';
    return { files, gaps: [notFound, ...gaps], skipsNumber: false };
  }

  /** Whole rotations, and then the live file. */
  async #through(rotations: Sibling[]): Promise<Pick<Route, 'files' | 'gaps'>> {
    const files: OpenFile[] = [];
    const gaps: string[] = [];
    for (const { path, file, fault } of rotations) {
      const kind = file && unsupportedKind(await this.#files.read(file, 0, 16));
      if (!file) gaps.push(explain(`its rotation ${path} cannot be opened`, fault).message);
      else if (kind) gaps.push(`its rotation ${path} is ${kind}`);
      else if (!(await this.#isCopyOfLive(file))) files.push(file);
    }
    if (this.#folder.live) files.push(this.#folder.live);
    return { files, gaps };
  }

  /**
   * Several files can hold the same lines, such as a header. The position is then in the very file that was read, if
   * that was only renamed. Otherwise it is in the oldest file that was written to since, such as a copy.
   */
  #likeliestFirst(files: OpenFile[]): OpenFile[] {
    const { modified } = this.#position;
    const original = files.find(file => this.#isOriginal(file));
    const renamed = original && original !== this.#folder.live ? [original] : [];
    const isRecent = (file: OpenFile): boolean => {
      const time = modifiedAt(file.stats);
      return file === original || time > modified || (time === modified && !original);
    };
    return [...new Set([...renamed, ...files.filter(isRecent), ...files.toReversed()])];
  }

  #isOriginal(file: OpenFile): boolean {
    return identityOf(file.stats) === this.#position.identity;
  }

  /** Whether `file` is a copy, perhaps unfinished, of a live file that has not been truncated (yet). */
  async #isCopyOfLive(file: OpenFile): Promise<boolean> {
    const { live } = this.#folder;
    if (!live || file === live || this.#isOriginal(file)) return false;
    if (Math.min(file.stats.birthtimeMs, file.stats.mtimeMs) < live.stats.birthtimeMs) return false;
    if (!(await this.#startsLike(file, live))) return false;
    const length = await lengthOfText(this.#files, file);
    const endIn = (text: OpenFile): Promise<Buffer> =>
      textBetween(this.#files, text, Math.max(length - OVERLAP, 0), length);
    return (await endIn(file)).equals(await endIn(live));
  }

  /** Whether `file` was copied from the live file before the position's line was written, and so has nothing new. */
  async #isEarlyCopy(file: OpenFile): Promise<boolean> {
    const { live } = this.#folder;
    const { start, length } = this.#position;
    if (!live || !this.#isOriginal(live) || start === 0) return false;
    if (!(await hasHeadOf(this.#files, file, this.#position))) return false;
    return (await lengthOfText(this.#files, file)) < start + length;
  }

  /** While `app.log.1` is being compressed, `app.log.1.gz` holds a part of the same lines. */
  async #withoutUnfinishedArchives(siblings: readonly Sibling[]): Promise<Sibling[]> {
    const kept: Sibling[] = [];
    for (const sibling of siblings) {
      const { file, path, plain } = sibling;
      const source = siblings.find(other => other !== sibling && path.startsWith(other.path) && other.plain === plain);
      const isUnfinished = source?.file && (!file || (await this.#isArchiveOf(file, source.file)));
      if (!isUnfinished) kept.push(sibling);
    }
    return kept;
  }

  /** An archive that cannot be read, as it is in another format or has hardly been begun, is taken on trust. */
  async #isArchiveOf(archive: OpenFile, source: OpenFile): Promise<boolean> {
    return !!unsupportedKind(await this.#files.read(archive, 0, 16)) || this.#startsLike(archive, source);
  }

  /** Whether the first bytes of the text of `part`, however few it has, are also the first of `whole`. */
  async #startsLike(part: OpenFile, whole: OpenFile): Promise<boolean> {
    const head = await textBetween(this.#files, part, 0, HEAD_LENGTH);
    return head.equals(await textBetween(this.#files, whole, 0, head.length));
  }
}

/**
 * What follows `file`, whose name is of no known scheme. Its like count as rotations too, in the order of their times.
 */
function laterThanOther(file: OpenFile, others: Sibling[], rotations: Sibling[]): Sibling[] {
  const found = others.find(other => other.file === file)!;
  const alike = others.filter(other => areAlike(other, found));
  const later = modifiedAfter([...alike, ...rotations], found.modified);
  return alike.length > 1 ? later.sort((a, b) => a.modified - b.modified) : later;
}

const filesOf = (siblings: Sibling[]): OpenFile[] => siblings.flatMap(({ file }) => file ?? []);

const modifiedAfter = (rotations: Sibling[], time: number): Sibling[] =>
  rotations.filter(({ modified }) => modified > time);
