// The order of a log's rotations. Names propose it, since compressing, copying or a late write can change the time of a
// file. Times overrule a proposal that they show to be wrong, and decide where names propose nothing.
import type { Stats } from 'node:fs';
import { isCompressed } from './rotation-names.js';
import type { Stamp } from './stamp.js';

/** A logger that moves a link can be flushing several parts at once. Their times then differ by up to this much. */
export const FLUSHING_TIME = 1000;

export interface Rotation {
  readonly path: string;
  readonly stats: Stats;
  readonly stamp: Stamp;
  /** Whether it is one of the files that a link moves along. Their counters go up. */
  readonly isPart: boolean;
  /** Whether its name is that of a rotation by convention. */
  readonly isConventional: boolean;
}

interface Live {
  readonly stats: Stats;
  /** Whether it was begun after the stored position that the run began with. */
  readonly isNew: boolean;
}

/** Sorts rotations, oldest first. If the live file is a part, it must be among them. */
export function oldestFirst<T extends Rotation>(rotations: readonly T[], live: Live | undefined): T[] {
  const runs = groupsOf(rotations, ({ stamp }) => stamp.base).map(run => byCounter(run, live));
  const undated = runs.filter(([{ stamp }]) => !/\d/.test(stamp.base));
  const dated = runs.filter(([{ stamp }]) => /\d/.test(stamp.base));
  const certain = dated.filter(([{ stamp }]) => stamp.isCertain).sort(compareNames);
  const uncertain = dated.filter(([{ stamp }]) => !stamp.isCertain);
  // The clock in a name can be one of twelve hours, or be put back for the winter. So only the day is beyond doubt.
  const days = groupsOf(certain, ([{ stamp }]) => stamp.date);
  return mergedByTime([...undated, days.flatMap(byDate), byDate(uncertain)]);
}

/** Sorts files whose names differ only in a counter. */
function byCounter<T extends Rotation>(run: T[], live: Live | undefined): T[] {
  const up = run.toSorted((a, b) => counterOf(a) - counterOf(b) || compareTimes(a, b));
  const down = run.toSorted((a, b) => counterOf(b) - counterOf(a) || compareTimes(a, b));
  const byTime = run.toSorted(compareTimes);
  // A counter can wrap round, as the day of the month does.
  const wrapped = startingAt(up, up.indexOf(byTime[0]));
  if (run[0].isPart) return [up, wrapped].find(fitsTimes) ?? byTime;
  // Old files are compressed first. If that was done afterwards, their times can fit the wrong order.
  const isPlausible = (order: T[]): boolean =>
    fitsTimes(order) && (isCompressed(order[0].path) || !isCompressed(order.at(-1)!.path));
  if (/\d/.test(run[0].stamp.base) || !run[0].isConventional) return [down, up].find(isPlausible) ?? byTime;
  // For `app.log.1`, the convention is strong that the highest number is the oldest. It stands if the times fit no
  // order, and if the live file is older than them all, as when they were copied or compressed without their times.
  const isOlderThanAll = ({ stats, isNew }: Live): boolean =>
    byTime[0].stats.mtimeMs > stats.mtimeMs ||
    (isNew && run.every(each => each.stats.birthtimeMs >= stats.birthtimeMs));
  const wasCopied = !!live && isOlderThanAll(live);
  const hasPlainFirst = !isCompressed(up[0].path) && isCompressed(down[0].path);
  if (fitsTimes(down) || wasCopied || hasPlainFirst) return down;
  return [up, wrapped].find(isPlausible) ?? down;
}

/** Sorts runs that differ in their dates, and joins them. */
function byDate<T extends Rotation>(runs: T[][]): T[] {
  const byName = runs.toSorted(compareNames).flat();
  if (byName.every(({ stamp }) => stamp.date !== undefined) && fitsTimes(byName)) return byName;
  return runs.toSorted((a, b) => compareTimes(a[0], b[0]) || compareNames(a, b)).flat();
}

function mergedByTime<T extends Rotation>(lists: T[][]): T[] {
  const merged: T[] = [];
  for (;;) {
    const [oldest] = lists.filter(list => list.length).sort((a, b) => compareTimes(a[0], b[0]));
    if (!oldest) return merged;
    merged.push(oldest.shift()!);
  }
}

/** An empty file is no evidence, since its writer may have stayed with an older one. */
function fitsTimes(order: Rotation[]): boolean {
  const written = order.filter(({ stats }) => stats.size > 0);
  return written.every((rotation, index) => index === 0 || !isSurelyNewer(written[index - 1], rotation));
}

function isSurelyNewer(a: Rotation, b: Rotation): boolean {
  // An archive can have the time at which it was made, which may be a whole rotation late.
  if (isCompressed(a.path) && !isCompressed(b.path)) return false;
  const margin = a.isPart ? FLUSHING_TIME : 0;
  // An older file can be written to last, or its archive be finished last. But it is begun first.
  const wasBegunFirst = isCompressed(a.path) === isCompressed(b.path) && a.stats.birthtimeMs < b.stats.birthtimeMs;
  return a.stats.mtimeMs > b.stats.mtimeMs + margin && !wasBegunFirst;
}

const counterOf = ({ stamp }: Rotation): number => stamp.counter ?? 0;

const compareTimes = ({ stats: a }: Rotation, { stats: b }: Rotation): number =>
  a.mtimeMs - b.mtimeMs || a.birthtimeMs - b.birthtimeMs;

function compareNames([{ stamp: a }]: Rotation[], [{ stamp: b }]: Rotation[]): number {
  const padded = (text: string): string => text.replace(/\d+/g, number => number.padStart(20, '0'));
  const [first, second] = [padded(a.base), padded(b.base)];
  return (a.date ?? 0) - (b.date ?? 0) || Number(first > second) - Number(first < second);
}

const startingAt = <T>(list: T[], index: number): T[] => [...list.slice(index), ...list.slice(0, index)];

function groupsOf<T>(list: readonly T[], keyOf: (item: T) => unknown): T[][] {
  const groups = new Map<unknown, T[]>();
  for (const item of list) {
    const group = groups.get(keyOf(item)) ?? [];
    group.push(item);
    groups.set(keyOf(item), group);
  }
  return [...groups.values()];
}

/**
 * For each rotation after which a number is missing, that number. After the newest of those that count down, the
 * numbers down to 1 should come.
 */
export function missingNumbers(sorted: readonly Rotation[]): Map<Rotation, number> {
  const missing = new Map<Rotation, number>();
  // After a date, the number of a renamed file can be an hour in which nothing was logged.
  const counted = sorted.filter(
    ({ isPart, isConventional, stamp }) =>
      isPart || (isConventional && stamp.counter !== undefined && !/\d/.test(stamp.base)),
  );
  for (const run of groupsOf(counted, ({ stamp }) => stamp.base)) {
    const counters = run.map(counterOf);
    const countsUp = run[0].isPart || counters.some((counter, index) => counter > counters[index - 1]);
    run.forEach((rotation, index) => {
      const [counter, next] = [counters[index], counters.at(index + 1)];
      if (countsUp && next !== undefined && next > counter + 1) missing.set(rotation, counter + 1);
      if (!countsUp && (next ?? 0) < counter - 1) missing.set(rotation, counter - 1);
    });
  }
  return missing;
}
