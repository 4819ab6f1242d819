import { refuse } from './checks.js';
import { handleIfPromise, isThenable } from './promises.js';

/**
 * Wraps a `key` option so that it throws if it returns a promise. No two promises are equal, so each would be a new
 * key.
 */
export function keyed<T, Key>(name: string, key: ((value: T) => Key) | undefined): typeof key {
  if (!key) return undefined;
  return value => {
    const result = key(value);
    if (!isThenable(result)) return result;
    handleIfPromise(result);
    return refuse(name, "key's result", 'a key, not a promise', result);
  };
}
