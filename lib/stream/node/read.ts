import type { Socket } from 'node:net';
import type { Readable } from 'node:stream';
import { nodeProcess } from '../../base/host.js';
import { DONE, failure, type Outcome, rethrow } from '../../base/outcome.js';
import { ignore } from '../../base/promises.js';
import type { AnyIterator } from '../../engine/iterator-feed.js';
import type { Recipe } from '../../engine/recipe.js';
import { oneShot } from '../one-shot.js';
import { readImitation as readPlainly } from '../node.browser.js';

type Probed = Readable & Partial<Socket> & { server?: unknown; method?: unknown; httpVersion?: unknown };

/** Whether somebody may still want to write to the stream, or to answer it. */
function canAnswer(stream: Probed): boolean {
  if (typeof stream.method === 'string' && stream.httpVersion) return true;
  if (!stream.writable || '_transform' in stream) return false;
  // The output of a child process is a socket too, and claims to be writable.
  if ('connecting' in stream)
    return !!(stream.connecting || stream.remoteAddress || stream.server || stream.bytesWritten);
  // A duplex that is being piped into is a stage of a pipeline, which should stop when its reader does.
  return !stream.listenerCount('unpipe');
}

/** Lets go of the reading side. What cannot be written to or answered is destroyed. */
function release(stream: Probed): void {
  if (!canAnswer(stream)) return void stream.destroy();
  // The rest is thrown away, so that the peer can finish sending, read the answer and close.
  if (stream.httpVersion || 'connecting' in stream || 'session' in stream) stream.resume();
  else stream.once('finish', () => stream.destroy());
  // A client's socket that nobody reads any more must not keep a script from ending.
  if ('connecting' in stream && !stream.server) stream.unref?.();
}

export function nodeStream(stream: Readable): Recipe {
  // It can fail before its turn comes. It keeps the error for its reader, if the event has a listener.
  stream.removeListener('error', ignore).on('error', ignore);
  return oneShot(stream, 'Node stream', () => readNodeStream(stream as Probed), true);
}

/** Its own iterator would destroy both sides of a duplex, even at the normal end. */
function readNodeStream(stream: Probed): AnyIterator<unknown> {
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
