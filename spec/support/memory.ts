import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { settle } from './clock.js';

setFlagsFromString('--expose-gc');
export const collectGarbage = runInNewContext('gc');

/** Whether nothing holds the target of a `WeakRef` any more. */
export async function isCollected(reference) {
  for (let tries = 0; tries < 5; tries++) {
    await settle();
    collectGarbage();
    if (!reference.deref()) return true;
  }
  return false;
}
