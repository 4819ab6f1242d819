import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { settle } from './clock.js';

setFlagsFromString('--expose-gc');
setFlagsFromString('--allow-natives-syntax');
export const collectGarbage = runInNewContext('gc');

/** While V8 optimises a closure on another thread, it holds all that the closure can reach. This waits for that work. */
const finishOptimising = runInNewContext('() => %FinalizeOptimization()');

/** Whether nothing holds the target of a `WeakRef` any more. */
export async function isCollected(reference) {
  for (let tries = 0; tries < 5; tries++) {
    await settle();
    finishOptimising();
    collectGarbage();
    if (!reference.deref()) return true;
  }
  return false;
}
