import { fstatSync } from 'node:fs';
import type { Values } from '../../kit/generate.js';
import type { Scope } from '../../kit/scope.js';
import type { Format } from '../../records/format.js';
import type { ReadSettings } from '../../records/read-settings.js';
import { START } from '../follow/block-reader.js';
import { Follower } from '../follow/follower.js';
import { layoutFor, type TextLayout } from '../follow/text-layout.js';
import { type OpenFile, OpenFiles } from '../open-files.js';
import type { Gauge } from '../read/gauge.js';
import { type Anchor, anchorAfter, anchorAtEnd, anchorBeforeLive } from './anchor.js';
import { LegReader } from './leg-reader.js';
import type { Located } from './locator.js';
import { LogFolder, openLog } from './log-folder.js';
import { parsePosition } from './position.js';
import { Router, type SettledRoute } from './router.js';
import { startAfterOldLines } from './start.js';

/** The error for lines that cannot be found after a position. */
export interface LinesMissing extends Error {
  code: 'LINES_MISSING';
}

export interface LogOptions {
  readonly path: string;
  readonly gauge: Gauge | undefined;
  readonly after?: string;
  readonly from?: 'start' | 'end';
  readonly onGap?: (error: LinesMissing) => unknown;
}

type Reading = Pick<SettledRoute, 'legs' | 'liveTop' | 'target'>;

/** One run of a reader with positions. It reads what a search finds, and then searches again. */
export class LogReader<R> {
  readonly #scope: Scope;
  readonly #path: string;
  readonly #options: LogOptions;
  readonly #settings: ReadSettings;
  readonly #format: Format<R, unknown>;
  readonly #layout: TextLayout;
  readonly #files: OpenFiles;
  readonly #router: Router;
  #follower?: Follower;
  /** It is `undefined` only in a first run without `follow`, until that has read a line. */
  #anchor?: Anchor;

  constructor(scope: Scope, options: LogOptions, settings: ReadSettings, format: Format<R, unknown>) {
    const { path } = options;
    this.#format = format;
    this.#scope = scope;
    this.#path = path;
    this.#options = options;
    this.#settings = settings;
    this.#layout = layoutFor(settings.encoding, settings.separator, !!format.lastLineOf);
    this.#files = new OpenFiles(scope, settings.attempted);
    this.#router = new Router(this.#files, path, this.#layout);
  }

  async *read(): Values<Located<R>[]> {
    const files = this.#files;
    const { follow } = this.#settings;
    const live = openLog(files, this.#path, follow || this.#options.after !== undefined);
    if (follow) this.#follower = new Follower(files, this.#path, () => this.#router.noteNewFile());
    const reader = new LegReader(files, this.#follower, this.#options, this.#settings, this.#format);
    this.#anchor = await this.#firstAnchor(live);
    for (;;) {
      const { legs, liveTop, target } = this.#anchor ? await this.#goOnAfter(this.#anchor) : wholeOf(live!);
      if (!legs.length) return;
      for (const leg of legs) {
        // A follower drops a file that is empty and deleted.
        if (!files.list.includes(leg.file)) continue;
        const outcome = yield* reader.read(leg, leg.start?.place ?? (leg.isLive ? liveTop : START));
        this.#anchor = anchorAfter(this.#anchor, leg, outcome, leg.isLive ? target : undefined);
        if (outcome.isDamaged) await this.#reportGap(`its rotation ${leg.file.path} is truncated or damaged`);
        if (outcome.ending !== 'left') break;
        if (leg.isLive && !follow) return;
        // The last file stays open for the next search, which then need not recognise it by its content.
        if (leg !== legs.at(-1) || this.#anchor?.file !== leg.file) files.drop(leg.file);
      }
    }
  }

  async #firstAnchor(live: OpenFile | undefined): Promise<Anchor | undefined> {
    const { after, from } = this.#options;
    if (after !== undefined) return { position: parsePosition(after)!, rest: 'stored' };
    if (!this.#follower) return undefined;
    const folder = new LogFolder(this.#files, this.#path);
    const beforeLive = await anchorBeforeLive(this.#files, folder);
    const start = live && from === 'end' ? await startAfterOldLines(this.#files, live, this.#layout) : undefined;
    return start ? anchorAtEnd(live!, start, folder.target) : beforeLive;
  }

  /** Searches, and reports the gaps. A follower waits until there is something to read. */
  async #goOnAfter(anchor: Anchor): Promise<Reading> {
    for (;;) {
      const before = this.#stateOfLive();
      const { legs, gaps, isFound, liveTop, target } = await this.#router.routeAfter(anchor, this.#follower);
      const { file, rest } = anchor;
      if (file && rest === 'done' && file !== legs.at(0)?.file) this.#files.drop(file);
      // Whatever is missing from the anchor's own file is reported now, and need not be again.
      if (!isFound) anchor = { ...anchor, rest: 'old' };
      this.#anchor = anchor;
      for (const { reason } of gaps) await this.#reportGap(reason);
      // An empty file has no first bytes by which a truncation could be noticed. So it waits for another search.
      const readable = legs.filter(({ isLive }) => !isLive || liveTop.known.length > 0);
      if (readable.length || !this.#follower) return { legs: readable, liveTop, target };
      await this.#follower.waitUntil(() => this.#stateOfLive() !== before);
    }
  }

  /** Differs from one call to the next if a followed file has been replaced or written to. */
  #stateOfLive(): string {
    const live = this.#follower?.filePresent();
    const stats = live && fstatSync(live.descriptor);
    return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs}` : '';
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
}

const wholeOf = (live: OpenFile): Reading => ({
  legs: [{ file: live, isLive: true, isPart: false }],
  liveTop: START,
  target: undefined,
});
