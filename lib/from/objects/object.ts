import { expectFunction, expectOptions, expectString } from '../../base/checks.js';
import { allClosed, attempt, type Closing } from '../../base/promises.js';
import { subscribe, type SubscribeOptions } from '../../bridge/subscribe.js';
import { dispose, type Recipe } from '../../engine/recipe.js';
import { withLast } from '../../kit/last.js';
import { NOTHING, withStep } from '../../kit/steps.js';
import type { StreamWithLast } from '../../stream/stream.js';
import { expectOpen, pushChecks, pushed, type PushOptions } from '../pushed.js';
import { type Change, type Differences, type Revision, revisionOf } from './comparison.js';
import { type Container, expectContainer, putField, shallowCopy } from './data.js';
import { type FieldAt, type FieldChange, fieldMatcher, type FieldPath, parentsOf } from './paths.js';

/** The stream of `From.object`. Each change emits a fresh object, which reuses the parts that did not change. */
export interface ObjectStream<T, Last = T> extends StreamWithLast<T, Last> {
  /** Replaces the whole object. */
  set(value: T): void;
  /** Replaces top-level fields, and returns the result. */
  update(partial: Partial<T>): T;
  /** Replaces or adds the field at a path such as `'points.0.x'`. Its parent must exist. */
  updateField<Path extends FieldPath<T>>(path: Path, value: FieldAt<T, Path>): void;
  /** Calls `handler` with the differences of each change, and returns the function that unsubscribes. */
  onDiff(handler: (changes: Change[]) => unknown, options?: SubscribeOptions): () => void;
  /** Calls `handler` when the field at a path changes, or anything inside it does. */
  onField<Path extends FieldPath<T>>(
    pattern: Path,
    handler: (change: FieldChange<FieldAt<T, Path>>) => unknown,
    options?: SubscribeOptions,
  ): () => void;
  /** Calls `handler` for each changed field that matches `pattern`, where `*` stands for any text within one key. */
  onField(
    pattern: `${string}*${string}`,
    handler: (change: FieldChange) => unknown,
    options?: SubscribeOptions,
  ): () => void;
}

/**
 * An object as a pushed source, which emits when anything in it changes. Treat what goes in and comes out as read-only.
 *
 * @example
 * const state = Rx.From.object({ position: { x: 0, y: 0 }, colour: 'red' });
 * const seen: number[] = [];
 * state.onField('position.x', ({ value }) => seen.push(value));
 * state.updateField('position.x', 5);
 * state.update({ colour: 'blue' });
 * seen; // => [5]
 */
export function object<T extends object>(initial: T, options?: PushOptions): ObjectStream<T>;
/** An object as a pushed source, with no value until the first `set` or `update`. */
export function object<T extends object = Record<string, unknown>>(
  initial?: T,
  options?: PushOptions,
): ObjectStream<T, T | undefined>;
export function object(initial?: object, options: PushOptions = {}): unknown {
  if (initial !== undefined) expectContainer('From.object', 'initial', initial);
  expectOptions('From.object', options, pushChecks);
  const state = initial ? shallowCopy(initial as Container) : undefined;
  return objectStream('From.object', state, options).stream;
}

/**
 * Makes the stream of an object's states. `emit` sends a revision to its readers, unless nothing differs in it.
 * If `unsent` gives a state, `last()` returns that in place of the latest one that was emitted.
 */
export function objectStream(
  name: string,
  current: Container | undefined,
  options: PushOptions,
  unsent?: () => Container | undefined,
): { stream: ObjectStream<Container>; emit(revision: Revision): Container } {
  // States and differences share one channel, so they stay in the same order even if a handler makes a change.
  const { channel, recipe: revisions } = pushed<Revision>(name, options);
  const states: Recipe<Container> = {
    ...withStep<Revision, Container>(revisions, () => revision => revision.state),
    drains: true,
    signal: options.signal,
    onDispose: () => dispose(revisions, states.disposed!),
  };

  function emit(revision: Revision): Container {
    if (current && !revision.differences.length) return current;
    current = revision.state;
    channel.send(revision);
    return revision.state;
  }

  function revise(method: string, make: (differences: Differences) => Container): Container {
    expectOpen(method, states);
    return emit(revisionOf(make));
  }

  function listen<Event>(
    method: string,
    eventsOf: (revision: Revision) => Event[],
    handler: (event: Event) => unknown,
    options: SubscribeOptions = {},
  ): () => void {
    expectFunction(method, 'handler', handler);
    let listening = true;
    // One revision can give several events, and the handler may unsubscribe between two of them.
    const tellOne = (event: Event): Closing => (listening ? attempt(() => handler(event)) : undefined);
    const tell = (revision: Revision): Closing => allClosed(eventsOf(revision).map(tellOne));
    const unsubscribe = subscribe(revisions, tell, options);
    return () => {
      listening = false;
      unsubscribe();
    };
  }

  const methods = {
    set(value: Container): void {
      expectContainer('set', 'value', value);
      const empty = Array.isArray(value) ? [] : {};
      revise('set', differences => shallowCopy(differences.value(current ?? empty, [], value) as Container));
    },
    update(partial: Container): Container {
      expectContainer('update', 'partial', partial);
      return revise('update', differences => {
        const state = shallowCopy(current ?? {});
        for (const key of Object.keys(partial)) putField(state, key, differences.field(state, [key], partial[key]));
        return state;
      });
    },
    updateField(path: string, value: unknown): void {
      expectString('updateField', 'path', path);
      const keys = path.split('.');
      revise('updateField', differences => {
        const parents = parentsOf(current, keys);
        const replace = (child: unknown, parent: Container, index: number): Container => {
          const copy = shallowCopy(parent);
          putField(copy, keys[index], child);
          return copy;
        };
        return parents.reduceRight(replace, differences.field(parents.at(-1)!, keys, value)) as Container;
      });
    },
    onDiff(handler: (changes: Change[]) => unknown, options?: SubscribeOptions): () => void {
      const changesOf = ({ differences }: Revision): Change[][] => [
        differences.map(({ keys, ...rest }) => ({ path: keys.join('.'), ...rest })),
      ];
      return listen('onDiff', changesOf, handler, options);
    },
    onField(pattern: string, handler: (change: FieldChange<never>) => unknown, options?: SubscribeOptions): () => void {
      expectString('onField', 'pattern', pattern);
      const match = fieldMatcher(pattern);
      return listen(
        'onField',
        ({ state, differences }) => match(state, differences) as FieldChange<never>[],
        handler,
        options,
      );
    },
  };
  const stream = withLast<Container>(states, () => unsent?.() ?? current ?? NOTHING);
  return { stream: Object.assign(stream, methods), emit };
}
