import { refuse } from './checks.js';
import { handleIfPromise, isThenable } from './promises.js';

/** A `key` option that refuses a promise, which as a key would equal no other. */
export function keyed<T, Key>(name: string, key: ((value: T) => Key) | undefined): typeof key {
  if (!key) return undefined;
  return value => {
    const result = key(value);
    if (!isThenable(result)) return result;
    handleIfPromise(result);
    return refuse(name, "key's result", 'a key, not a promise', result);
  };
}
