import { expectFunction, expectOptions, expectQuantity, expectSignal } from '../base/checks.js';
import { now } from '../base/host.js';
import { toJson } from '../base/json.js';
import { pause } from '../base/pause.js';
import { ignore } from '../base/promises.js';
import { consume, type SinkOptions } from '../bridge/consume.js';
import { generate, type Values } from '../kit/generate.js';
import { Inlet } from '../kit/inlet.js';
import type { Scope } from '../kit/scope.js';
import { Batcher } from '../sinks/batcher.js';
import { resolve } from '../stream/resolve.js';
import type { Source } from '../stream/source.js';
import type { RedisClient } from './client.js';
import { APPEND, limitArgument } from './scripts.js';
import { StreamKey } from './stream-key.js';

/** Options of `toRedisStream`. */
export interface ToRedisOptions extends SinkOptions {
  /** The most entries that any one consumer group may have unread or unacknowledged. Default: no limit. */
  maximumBacklog?: number | undefined;
  /** Hears of each fault that is being waited out. If it throws, the producer fails with that error. */
  onOutage?: ((error: Error) => unknown) | undefined;
}

const LARGEST_BATCH = 1000;

/**
 * Checking a group's lag makes the server read its whole backlog. So once a check has found the backlog full, the next
 * one waits this many milliseconds for each entry of `maximumBacklog`. Until then, the reported lag decides.
 */
const REST_PER_ENTRY = 0.05;

/**
 * Appends each value to a Redis stream as JSON, in order, and resolves when Redis has them all. A batch that was under
 * way when the connection dropped is sent again, so it may be stored twice.
 */
export function toRedisStream(
  source: Source<unknown>,
  client: RedisClient,
  key: string,
  options: ToRedisOptions = {},
): Promise<void> {
  const name = 'toRedisStream';
  const input = resolve(name, source);
  const stream = new StreamKey(name, client, key, options?.onOutage);
  expectOptions(name, options, { maximumBacklog: expectQuantity, onOutage: expectFunction, signal: expectSignal });
  const { maximumBacklog = Infinity } = options;

  async function* appendAll(scope: Scope): Values<void> {
    const { signal } = scope;
    let checkLagAt = 0;
    const append = async (values: string[]): Promise<void> => {
      // Redis cannot block until a group catches up, so while the backlog is full this retries, with a growing wait.
      for (let wait = 1; values.length;) {
        const checksLag = now() >= checkLagAt;
        const command = [
          'EVAL',
          APPEND,
          '1',
          stream.key,
          limitArgument(maximumBacklog),
          checksLag ? '1' : '0',
          ...values,
        ];
        const appended = await stream.send<number>(command, signal);
        values = values.slice(appended);
        if (checksLag && values.length) checkLagAt = now() + maximumBacklog * REST_PER_ENTRY;
        wait = appended ? 1 : Math.min(wait * 2, 100);
        if (values.length) await pause(wait, signal);
      }
    };
    const batches = new Batcher(
      new Inlet(scope, input),
      (value, position) => toJson(name, position, value),
      Math.min(maximumBacklog, LARGEST_BATCH),
    );
    yield batches.writeAll(append);
  }
  return consume(generate(name, appendAll, [input]), ignore, options.signal).then(ignore);
}
