export { BufferOverflowError, TimeoutError } from './core/errors.js';
export { Stream } from './core/stream.js';

/** Sources. */
export * as From from './from/index.js';
export { borrow } from './from/borrow.js';
export { manual } from './from/manual.js';

export * from './operators/index.js';
export { retrying } from './operators/errors/retrying.js';
export * from './sinks/index.js';

/** Each operator as a function of its source alone, for `run` and `pipe`. */
export * as Ops from './compose/ops.js';
export { run } from './compose/run.js';
export { wrap } from './compose/wrap.js';
export { writable } from './compose/writable.js';

export type { SinkOptions } from './bridge/consume.js';
export type { Message, SubscribeOptions } from './bridge/subscribe.js';
export type { NameOptions, Unchanged } from './compose/currying.js';
export type { Wrapped } from './compose/wrapped.js';
export type { Settable } from './compose/writable.js';
export type { CallContext } from './core/call.js';
export type { Interval } from './core/interval.js';
export type { Kept, Operator, StreamOperator } from './core/operator.js';
export type { Source, SourceFunction, ValueOf } from './core/source.js';
export type { StreamWithLast } from './core/stream.js';
export type { ArrayStream } from './from/array.js';
export type { ArrayObject } from './from/array-object.js';
export type { CountOptions } from './from/count.js';
export type { EventOptions } from './from/event.js';
export type { FuncOptions } from './from/func.js';
export type { Manual } from './from/manual.js';
export type { Producer } from './from/observable.js';
export type { PaceOptions } from './from/paced.js';
export type { PushOptions } from './from/pushed.js';
export type { Value } from './from/value.js';
export type * from './operators/types.js';
export type { CollectOptions, ToArrayOptions } from './sinks/to-array.js';
