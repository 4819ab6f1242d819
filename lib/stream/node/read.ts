import type { Readable } from 'node:stream';
import { nodeProcess } from '../../base/host.js';
import { DONE, failure, type Outcome, rethrow } from '../../base/outcome.js';
import { ignore } from '../../base/promises.js';
import type { AnyIterator } from '../../engine/iterator-feed.js';
import type { Recipe } from '../../engine/recipe.js';
import { oneShot } from '../one-shot.js';
import { readImitation as readPlainly } from '../node.browser.js';
import { release } from './release.js';

export function nodeStream(stream: Readable): Recipe {
  // It can fail before its turn comes. It keeps the error for its reader, if the event has a listener.
  stream.removeListener('error', ignore).on('error', ignore);
  return oneShot(stream, 'Node stream', () => readNodeStream(stream), true);
}

/** Its own iterator would destroy both sides of a duplex, even at the normal end. */
function readNodeStream(stream: Readable): AnyIterator<unknown> {
  const node = nodeProcess()?.getBuiltinModule('node:stream');
  if (!node || stream.readableFlowing === undefined) return readPlainly(stream);
  let outcome: Outcome | undefined;
  let onChange: () => void = ignore;
  let left = false;
  const notify = (): void => onChange();
  const unwatch = node.finished(stream, { writable: false }, error => {
    outcome = error ? failure(error) : DONE;
    notify();
  });
  stream.on('readable', notify);
  const detach = (): void => {
    unwatch();
    stream.off('readable', notify);
  };
  return {
    async next() {
      while (!left) {
        const value = stream.destroyed ? null : stream.read();
        if (value !== null) return { value, done: false };
        if (outcome) {
          detach();
          rethrow(outcome);
          break;
        }
        await new Promise<void>(resolve => (onChange = resolve));
      }
      return { value: undefined, done: true };
    },
    return() {
      left = true;
      detach();
      notify();
      release(stream);
    },
  };
}
