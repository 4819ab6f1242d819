// Node's `pipeline` takes anything with `pipe` and `on` for a Node stream, and never looks for its async iterator.
// A `Stream` has both, so it answers the few calls that `pipeline` makes, as a classic readable stream would.
import { isObject } from '../core/checks.js';
import { ignore } from '../core/promises.js';
import type { Recipe } from '../core/recipe.js';
import { Pump } from './pump.js';

type Listener = (argument?: unknown) => void;

interface Destination {
  write(value: unknown): boolean;
  on(event: string, listener: Listener): unknown;
  off(event: string, listener: Listener): unknown;
}

const states = new WeakMap<Recipe, { listeners: [string, Listener][]; pipes: number; error?: unknown }>();

export function listen(recipe: Recipe, event: string, listener: unknown): void {
  if (!states.has(recipe)) states.set(recipe, { listeners: [], pipes: 0 });
  states.get(recipe)!.listeners.push([event, listener as Listener]);
}

/** `pipeline` expects the error that it destroys its streams with to come back from them. */
export function forget(recipe: Recipe, error?: unknown): void {
  const state = states.get(recipe);
  if (state?.pipes) state.error = error;
  else states.delete(recipe);
}

/** Writes a run to `target` and returns it, if it is `pipeline` that is calling. */
export function pipeForNode(recipe: Recipe, target: unknown): unknown {
  const state = states.get(recipe);
  if (!state || !isObject(target)) return undefined;
  const destination = target as unknown as Destination;
  const resume = (): void => pump.resume();
  const leave = (): void => finish(state.error ? 'error' : 'close', state.error);
  const finish = (event: string, error?: unknown): void => {
    destination.off('drain', resume);
    destination.off('close', leave);
    pump.close()?.catch(ignore);
    // Listeners cannot be told apart by pipeline, so an end waits for every pipeline that reads this stream.
    if (--state.pipes && event !== 'error') return;
    forget(recipe);
    for (const [name, listener] of state.listeners) if (name === event) listener(error);
  };
  const pump: Pump<unknown> = new Pump(
    recipe,
    value => destination.write(value) || pump.pause(),
    ({ failed, cause }) => (failed ? finish('error', cause) : finish('end')),
  );
  state.pipes++;
  destination.on('drain', resume);
  destination.on('close', leave);
  return destination;
}
