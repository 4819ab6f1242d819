import { type Check, expectArray, expectOptions, expectString, refuse } from '../base/checks.js';
import { expectSourceRecord, type SourceList, type SourceRecord } from '../operators/combine/inputs.js';
import { BUILT_IN } from '../stream/resolve.js';
import type { Source } from '../stream/source.js';
import type { Stream } from '../stream/stream.js';

/** An operator that keeps the type of its source. */
export type Unchanged = <T>(source: Source<T>) => Stream<T>;

/** Sets the key that the piped source gets in the object of sources. */
export interface NameOptions<Name extends string> {
  /** Default: `'source'`. */
  name?: Name | undefined;
}

/** `Others`, with a source of `T` under `Name`. */
export type Named<Name extends string, T, Others> = {
  [Key in Name | keyof Others]: Key extends keyof Others ? Others[Key] : Stream<T>;
};

/**
 * Marks `apply` as one of `Ops`. It is first applied to an empty source, which reads nothing, so that a bad argument
 * throws when the operator is made and not when it is used.
 */
export function builtIn<Apply extends (source: never) => unknown>(apply: Apply): Apply {
  apply([] as never);
  return Object.assign(apply, { [BUILT_IN]: true });
}

/**
 * Turns `direct(source, ...parameters)` into an operator. The parameters are passed on exactly as given, because `scan`
 * checks how many there are. The generated signatures in ops.ts supply the types.
 */
export const curried = (direct: (...parameters: never) => unknown, parameters: unknown[]): unknown =>
  builtIn(source => (direct as (...all: unknown[]) => unknown)(source, ...parameters));

// The next two add the piped source to the others. Their results are loosely typed: joining-ops.ts states the exact
// types.

export function listWithSource(name: string, source: Source<unknown>, others: SourceList): SourceList {
  expectArray(name, 'others', others);
  return [source, ...others];
}

export function recordWithSource(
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
