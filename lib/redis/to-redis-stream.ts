import { consume, type SinkOptions } from '../bridge/consume.js';
import { Batcher } from '../core/batcher.js';
import { Call } from '../core/call.js';
import { expectOptions, expectQuantity, expectSignal } from '../core/checks.js';
import { generate, type Values } from '../core/generate.js';
import { toJson } from '../core/json.js';
import { END } from '../core/marks.js';
import { pause } from '../core/pause.js';
import { handled, ignore } from '../core/promises.js';
import { resolve } from '../core/resolve.js';
import type { Scope } from '../core/scope.js';
import type { Source } from '../core/source.js';
import { keyOn, persist, type RedisClient, send } from './client.js';
import { APPEND, limitArgument } from './scripts.js';

/** Options of `toRedisStream`. */
export interface ToRedisOptions extends SinkOptions {
  /** The most entries that any one consumer group may have unread or unacknowledged. Default: no limit. */
  maximumBacklog?: number;
}

const LARGEST_BATCH = 1000;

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
  const stream = keyOn(name, client, key);
  expectOptions(name, options, { maximumBacklog: expectQuantity, signal: expectSignal });
  const { maximumBacklog = Infinity } = options;

  async function* appendAll(scope: Scope): Values<void> {
    const { signal } = scope.hold(new Call(0));
    const append = async (values: string[]): Promise<void> => {
      // Redis cannot block until a group catches up, so a full backlog is asked about again, ever less often.
      for (let wait = 1; values.length;) {
        const command = ['EVAL', APPEND, '1', stream, limitArgument(maximumBacklog), ...values];
        const appended = await persist(name, client, () => send<number>(client, command, signal), signal);
        values = values.slice(appended);
        wait = appended ? 1 : Math.min(wait * 2, 100);
        if (values.length) await pause(wait, signal);
      }
    };
    const batches = new Batcher(
      scope,
      input,
      (value, position) => toJson(name, position, value),
      Math.min(maximumBacklog, LARGEST_BATCH),
    );
    for (let batch; (batch = await scope.next(batches)) !== END;) {
      const appended = handled(append(batch));
      batches.refill();
      yield appended;
    }
  }
  return consume(generate(appendAll), ignore, options.signal).then(ignore);
}
