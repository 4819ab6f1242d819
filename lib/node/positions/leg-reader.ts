import type { Buffer } from 'node:buffer';
import { fstatSync } from 'node:fs';
import { now } from '../../base/host.js';
import type { Recipe } from '../../engine/recipe.js';
import { generate, type Values } from '../../kit/generate.js';
import type { Scope } from '../../kit/scope.js';
import type { Format } from '../../records/format.js';
import { type ReadSettings, settingsFor } from '../../records/read-settings.js';
import { codeOf } from '../file-errors.js';
import { BlockReader, CutShort, type Place } from '../follow/block-reader.js';
import type { FileEnding, Follower } from '../follow/follower.js';
import { HoleFilter } from '../follow/holes.js';
import { layoutFor } from '../follow/text-layout.js';
import { type OpenFile, type OpenFiles, sizeOf } from '../open-files.js';
import { registerRead } from '../own-appends.js';
import { counting, type Gauge } from '../read/gauge.js';
import { isGzipFault } from '../read/gunzip.js';
import { ReadLength } from '../read/read-length.js';
import { lengthWithin } from './file-text.js';
import type { Leg, LegEnding, Outcome } from './leg.js';
import { type Located, Locator } from './locator.js';
import { FLUSHING_TIME } from './rotation-order.js';
import { splitLocated } from './split-located.js';

interface Log {
  readonly path: string;
  readonly gauge: Gauge | undefined;
}

/** Unwinds a leg with its unfinished line unread. */
class Interrupted extends Error {}

/** Reads the records of one file of a log at a time. */
export class LegReader<R> {
  readonly #files: OpenFiles;
  readonly #follower: Follower | undefined;
  readonly #path: string;
  readonly #settings: ReadSettings;
  readonly #format: Format<R, unknown>;
  readonly #gauge: Gauge | undefined;
  readonly #holes?: HoleFilter;

  constructor(
    files: OpenFiles,
    follower: Follower | undefined,
    { path, gauge }: Log,
    settings: ReadSettings,
    format: Format<R, unknown>,
  ) {
    this.#format = format;
    this.#gauge = gauge;
    this.#files = files;
    this.#follower = follower;
    this.#path = path;
    this.#settings = settings;
    if (follower) this.#holes = new HoleFilter(layoutFor(settings.encoding, settings.separator));
  }

  /** The leg's file must be the first of the open files. Its bytes are read from `place` on. */
  async *read(leg: Leg, place: Place): Values<Located<R>[], Outcome> {
    const { file, start } = leg;
    let ending: LegEnding = 'left';
    let isDamaged = false;
    const follower = this.#isLongRotated(leg) ? undefined : this.#follower;
    const bytesOf = (scope: Scope): AsyncGenerator<Buffer, FileEnding> =>
      follower ? this.#follow(follower, file, place) : this.#readToEnd(scope, leg, place);
    const bytes = generate(undefined, async function* (scope): Values<Buffer> {
      ending = yield* bytesOf(scope);
    });
    const locator = new Locator(file, start);
    const reading = { file, bytes: counting(bytes, this.#gauge) as Recipe<Buffer>, start, locator, holes: this.#holes };
    this.#setGauge(leg, place);
    try {
      yield* splitLocated(this.#files, reading, settingsFor(this.#settings, file.path), this.#format);
    } catch (error) {
      if (error instanceof CutShort) ending = 'cut short';
      else if (error instanceof Interrupted) ending = 'interrupted';
      else if (file.path !== this.#path && isGzipFault(error)) isDamaged = true;
      // A followed gzip file can be rotated in the middle of a member.
      else if (!this.#follower || codeOf(error) !== 'Z_BUF_ERROR') throw error;
    }
    return {
      ending,
      latest: locator.latest,
      head: locator.head,
      length: isDamaged ? Infinity : file.readTo,
      isDamaged,
    };
  }

  /** The total is known only for a single file. What a position skips in it counts as read. */
  #setGauge({ file, isLive }: Leg, { offset }: Place): void {
    const gauge = this.#gauge;
    if (!gauge || gauge.bytes > 0 || !isLive || this.#follower) return;
    gauge.bytes = offset;
    gauge.total = sizeOf(file);
  }

  /** A writer has left a file for good once two later ones have data. So there is no need to wait for more of it. */
  #isLongRotated({ isLive }: Leg): boolean {
    return !isLive && this.#files.list.slice(1).filter(file => sizeOf(file) > 0).length >= 2;
  }

  async *#follow(follower: Follower, file: OpenFile, place: Place): AsyncGenerator<Buffer, FileEnding> {
    const files = this.#files;
    const stateOfNewer = (): string =>
      files.list
        .slice(1)
        .map(({ descriptor, stats }) => `${stats.ino} ${fstatSync(descriptor).mtimeMs}`)
        .join();
    const known = stateOfNewer();
    // While the live file is empty, the lines may be in files that came and went between two looks, or in its copy.
    const ending = yield* follower.readOldest(place, () => {
      if (stateOfNewer() !== known) throw new Interrupted();
    });
    // A file that was replaced by a longer copy, as rsync does, goes on in that copy.
    const next = files.list.at(1);
    if (ending === 'left' && next && follower.isDeleted(file) && (await lengthWithin(files, file, next)) > 0) {
      files.drop(file);
      throw new Interrupted();
    }
    return ending;
  }

  /** Like `Follower.readOldest`, but does not wait for more, unless the file is a part that may still be flushed. */
  async *#readToEnd(scope: Scope, { file, isLive, isPart }: Leg, place: Place): AsyncGenerator<Buffer, FileEnding> {
    const reader = new BlockReader(this.#files, file, place);
    const stats = fstatSync(file.descriptor);
    const age = Math.abs(Date.now() - stats.mtimeMs);
    if (isPart && !isLive && age < FLUSHING_TIME) await scope.sleepUntil(now() + FLUSHING_TIME - age);
    let end = Infinity;
    const stopAt = (size: number): void => {
      end = Math.min(end, size);
    };
    scope.hold(registerRead(stats, stopAt));
    const lengths = scope.hold(new ReadLength());
    for (;;) {
      const { offset } = reader;
      const bytes = await reader.read(lengths.next());
      lengths.record(bytes?.length ?? 0);
      if (!bytes && file.statsAtRead.size > offset) throw new CutShort();
      if (!bytes) return 'truncated';
      if (!bytes.length || offset >= end) return 'left';
      yield bytes.subarray(0, end - offset);
    }
  }
}
