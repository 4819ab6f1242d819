import { type Check, expectArray, expectOptions, expectString, refuse } from '../base/checks.js';
import { expectSourceRecord, type SourceList, type SourceRecord } from '../operators/combine/inputs.js';
import { BUILT_IN } from '../stream/resolve.js';
import type { Source } from '../stream/source.js';
import type { Stream } from '../stream/stream.js';

/** An operator that keeps the type of its source. */
export type Unchanged = <T>(source: Source<T>) => Stream<T>;

/** Says under which label the piped source goes among the others. */
export interface NameOptions<Name extends string> {
  /** Default: `'source'`. */
  name?: Name;
}

/** `Others`, with a source of `T` under `Name`. */
export type Named<Name extends string, T, Others> = {
  [Key in Name | keyof Others]: Key extends keyof Others ? Others[Key] : Stream<T>;
};

/** Makes an entry of `Ops`. Building on an empty source reads nothing, and throws for a bad argument right away. */
export function builtIn<Apply extends (source: never) => unknown>(apply: Apply): Apply {
  apply([] as never);
  return Object.assign(apply, { [BUILT_IN]: true });
}

/** The parameters go on exactly as they came, since `scan` counts them. The generated signatures have their types. */
export const curried = (direct: (...parameters: never) => unknown, parameters: unknown[]): unknown =>
  builtIn(source => (direct as (...all: unknown[]) => unknown)(source, ...parameters));

// These two lose the tuple's and the object's exact type, which the signatures in `Ops` state instead.

export function joining(name: string, source: Source<unknown>, others: SourceList): SourceList {
  expectArray(name, 'others', others);
  return [source, ...others];
}

export function naming(
  name: string,
  source: Source<unknown>,
  others: SourceRecord,
  options: NameOptions<string>,
  otherChecks: Record<string, Check>,
): SourceRecord {
  expectSourceRecord(name, 'others', others);
  expectOptions(name, options, { ...otherChecks, name: expectString });
  const label = options.name ?? 'source';
  if (Object.hasOwn(others, label)) refuse(name, 'name', 'a label that the others do not use', label, RangeError);
  return { [label]: source, ...others };
}
