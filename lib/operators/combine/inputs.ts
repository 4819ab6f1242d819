import { expectArray, expectRecord, refuse } from '../../base/checks.js';
import type { Recipe } from '../../engine/recipe.js';
import { resolve } from '../../stream/resolve.js';
import type { Source } from '../../stream/source.js';

/** Sources by position. */
export type SourceList = readonly Source<unknown>[];

/** Sources by label. */
export type SourceRecord = Readonly<Record<string, Source<unknown>>>;

type Each<Sources> = Sources extends SourceList ? Sources[number] : Sources[keyof Sources];

/** Whether every one of the sources has a `last()`. */
export type AllHaveLast<Sources> = [Each<Sources>] extends [{ last(): unknown }] ? true : false;

/** `T` if every source is sure to have a current value, and otherwise `T | undefined`. */
export type LastOfAll<Sources, T> = [Each<Sources>] extends [{ last(): NonNullable<unknown> | null }]
  ? T
  : T | undefined;

export function resolveList(name: string, sources: SourceList): Recipe[] {
  expectArray(name, 'sources', sources);
  return Array.from(sources, (source, index) => resolve(name, source, `sources[${index}]`));
}

export function expectSourceRecord(name: string, parameter: string, sources: SourceRecord): void {
  expectRecord(name, parameter, sources);
  if (Symbol.asyncIterator in sources || Symbol.iterator in sources)
    refuse(name, parameter, 'a plain object of sources', sources);
}

/** Returns the sources' recipes as a list, and a function that turns a list of their values back into an object. */
export function resolveRecord(name: string, sources: SourceRecord): [Recipe[], (values: readonly unknown[]) => object] {
  expectSourceRecord(name, 'sources', sources);
  const labels = Object.keys(sources);
  return [
    labels.map(label => resolve(name, sources[label], `sources.${label}`)),
    values => Object.fromEntries(labels.map((label, index) => [label, values[index]])),
  ];
}
