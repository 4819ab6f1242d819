import { receipt } from '../bridge/receipt.js';
import { expectOptions } from '../core/checks.js';
import { failure } from '../core/outcome.js';
import { Stream } from '../core/stream.js';
import { expectOpen, pushChecks, pushed, type PushOptions } from './pushed.js';

/** A stream that you put values into. */
export interface Manual<T> extends Stream<T> {
  /** Emits a value to all who are reading now. Throws after `dispose` or `fail`. */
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
export function manual<T = unknown>(options: PushOptions = {}): Manual<T> {
  expectOptions('manual', options, pushChecks);
  const { channel, recipe } = pushed<T>(options);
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
      await new Promise(taken => {
        channel.inTurn(() => {
          const { list } = channel.mailboxes;
          channel.deliver(value);
          taken(Promise.all(list.map(mailbox => receipt(mailbox))));
        });
      });
    },
    fail(error: unknown): void {
      expectWritable('fail');
      channel.end(failure(error));
    },
  });
}
