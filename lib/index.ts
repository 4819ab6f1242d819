export { BufferOverflowError, TimeoutError } from './base/errors.js';
export {
  hasLast,
  isReactive,
  isWritable,
  messageHasValue,
  messageIsDoneSignal,
  messageIsSignal,
} from './stream/guards.js';
export { Stream } from './stream/stream.js';

/** Sources. */
export * as From from './from/index.js';
export { borrow } from './from/borrow.js';
export { manual } from './from/manual.js';

export * from './operators/index.js';
export { operator } from './operators/own/operator.js';
export { retrying } from './operators/errors/retrying.js';
export * from './sinks/index.js';

/** Each operator as a function of its source alone, for `run` and `pipe`. */
export * as Ops from './compose/ops.js';
export { run } from './compose/run.js';
export { wrap } from './compose/wrap.js';
export { writable } from './compose/writable.js';

export type { Interval } from './base/interval.js';
export type { RateLimitOptions } from './base/rate.js';
export type { SinkOptions } from './bridge/consume.js';
export type { SourceFunction } from './bridge/pinged.js';
export type { Message, SubscribeOptions } from './bridge/subscribe.js';
export type { NameOptions, Unchanged } from './compose/currying.js';
export type { Wrapped } from './compose/wrapped.js';
export type { ArrayStream } from './from/array.js';
export type { ArrayObject } from './from/array-object.js';
export type { CountOptions } from './from/count.js';
export type { Opening } from './from/defer.js';
export type { EventOptions } from './from/event.js';
export type { FuncOptions } from './from/func.js';
export type { Manual, ManualOptions } from './from/manual.js';
export type { Change } from './from/objects/comparison.js';
export type { ObjectStream } from './from/objects/object.js';
export type { FieldAt, FieldChange, FieldPath } from './from/objects/paths.js';
export type { Proxied } from './from/objects/proxy.js';
export type { Producer } from './from/observable.js';
export type { PaceOptions } from './from/paced.js';
export type { PushOptions } from './from/pushed.js';
export type { Reopening, ReopenOptions } from './from/retrying.js';
export type { Value } from './from/value.js';
export type { BranchOptions } from './operators/fan-out/branch.js';
export type { CallContext, Task } from './kit/call.js';
export type { Flat, InnerValue } from './kit/inner.js';
export type { StageReport } from './operators/watch/meter.js';
export type { Input, Kit, ReadLimits } from './operators/own/operator.js';
export type { RetryOptions } from './operators/errors/retrying.js';
export type { CollectOptions, ToArrayOptions } from './sinks/to-array.js';
export type { StreamOperator } from './stream/pipe-types.js';
export type { Source, ValueOf } from './stream/source.js';
export type { Kept, Operator, StreamWithLast } from './stream/stream.js';
