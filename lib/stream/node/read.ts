import type { Readable } from 'node:stream';
import { nodeProcess } from '../../base/host.js';
import { DONE, failure, type Outcome, rethrow } from '../../base/outcome.js';
import { ignore } from '../../base/promises.js';
import type { AnyIterator } from '../../engine/iterator-feed.js';
import type { Recipe } from '../../engine/recipe.js';
import { oneShot } from '../one-shot.js';
import { readImitation } from '../node.browser.js';
import { keepChildOutput, takeKeptOutput } from './child-output.js';
import { release } from './release.js';

export function nodeStream(stream: Readable): Recipe {
  // The stream can fail before it is read. With a listener, the error is kept for the reader and does not crash Node.
  stream.removeListener('error', ignore).on('error', ignore);
  keepChildOutput(stream);
  return oneShot(stream, 'Node stream', () => startingWith(takeKeptOutput(stream), readNodeStream(stream)), true);
}

/** Gives `chunks`, and then what `rest` gives. */
function startingWith(chunks: unknown[], rest: AnyIterator<unknown>): AnyIterator<unknown> {
  if (!chunks.length) return rest;
  chunks.reverse();
  return {
    next: () => (chunks.length ? { value: chunks.pop(), done: false } : rest.next()),
    return() {
      chunks.length = 0;
      return rest.return?.();
    },
  };
}

/** Avoids the stream's own iterator, which would destroy both sides of a duplex, even at a normal end. */
function readNodeStream(stream: Readable): AnyIterator<unknown> {
  const node = nodeProcess()?.getBuiltinModule('node:stream');
  if (!node || stream.readableFlowing === undefined) return readImitation(stream);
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
        await new Promise<void>(resolve => {
          onChange = resolve;
        });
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
