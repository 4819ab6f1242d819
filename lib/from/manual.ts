import { expectCount, expectOptions, refuse } from '../base/checks.js';
import { failure } from '../base/outcome.js';
import type { ReplayOptions } from '../bridge/replay.js';
import { Stream } from '../stream/stream.js';
import { expectOpen, pushChecks, pushed, type PushOptions } from './pushed.js';
import { receipt } from './receipt.js';

/** Options of `manual`. */
export interface ManualOptions extends PushOptions, ReplayOptions {}

/** A stream that you put values into. */
export interface Manual<T> extends Stream<T> {
  /** Emits a value to the current readers. Throws after `dispose` or `fail`. */
  set(value: T): void;
  /** Like `set`, and resolves once every reader has taken the value or left. */
  write(value: T): Promise<void>;
  /** Ends the stream with an error, which readers get after their queued values. Later readers get it too. */
  fail(error: unknown): void;
}

/**
 * A pushed source with no current value.
 *
 * @example
 * const numbers = Rx.manual<number>();
 * const all = Rx.toArray(numbers);
 * numbers.set(1);
 * await numbers.write(2);
 * numbers.dispose();
 * await all; // => [1, 2]
 */
export function manual<T = unknown>(options: ManualOptions = {}): Manual<T> {
  expectOptions('manual', options, { ...pushChecks, replay: expectCount });
  const { replay = 0, buffer = 1e6 } = options;
  if (replay > buffer) refuse('manual', 'replay', `no more than buffer (${buffer})`, replay, RangeError);
  const { channel, recipe } = pushed<T>('manual', options, { replay });
  const expectWritable = (method: string): void => {
    if (channel.outcome) throw new Error(`${method}: the stream has failed already`, { cause: channel.outcome.cause });
    expectOpen(method, recipe);
  };
  return Object.assign(new Stream(recipe), {
    set(value: T): void {
      expectWritable('set');
      channel.send(value);
    },
    async write(value: T): Promise<void> {
      expectWritable('write');
      await new Promise(resolve => {
        channel.inTurn(() => {
          // Read before delivering, so that we do not wait for a reader that a handler adds.
          const { list } = channel.mailboxes;
          channel.deliver(value);
          resolve(Promise.all(list.map(mailbox => receipt(mailbox))));
        });
      });
    },
    fail(error: unknown): void {
      expectWritable('fail');
      channel.end(failure(error));
    },
  });
}
