// The one list of operators. `npm run generate` makes `Ops` and the types of `wrap` from it.
export {
  combineLatestToArray,
  combineLatestToObject,
  type CombineLatestOptions,
  type LatestValues,
  type Combined,
} from './combine/combine-latest.js';
export { concat } from './combine/concat.js';
export type { SourceList, SourceRecord } from './combine/inputs.js';
export { mergeSorted, type Comparison } from './combine/merge-sorted.js';
export { merge } from './combine/merge.js';
export { syncToArray, syncToObject } from './combine/sync.js';
export { valueToPing, type ValueToPingOptions } from './combine/value-to-ping.js';
export { withLatest, type WithLatestOptions } from './combine/with-latest.js';
export { flatMap, type FlatMapOptions } from './concurrency/flat-map.js';
export { prefetch } from './concurrency/prefetch.js';
export { switchMap } from './concurrency/switch-map.js';
export { transformConcurrent, type ConcurrentOptions } from './concurrency/transform-concurrent.js';
export { catchError } from './errors/catch-error.js';
export { share, type ShareOptions } from './fan-out/share.js';
export { splitLabelled } from './fan-out/split-labelled.js';
export { split, type SplitOptions } from './fan-out/split.js';
export { switcher, type SwitcherOptions } from './fan-out/switcher.js';
export { distinctUntilChanged, type Equality } from './filter/distinct-until-changed.js';
export { distinct, type DistinctOptions } from './filter/distinct.js';
export { drop } from './filter/drop.js';
export { filter, type Predicate } from './filter/filter.js';
export { skip } from './filter/skip.js';
export { takeUntil } from './filter/take-until.js';
export { takeWhile } from './filter/take-while.js';
export { take } from './filter/take.js';
export { joinBy } from './join/join-by.js';
export type { Joined, JoinOptions, JoinSide, Unmatched } from './join/join-options.js';
export type { Keyed } from './keys/keyed-runs.js';
export { perKey, type PerKeyOptions } from './keys/per-key.js';
export { average } from './math/average.js';
export { computeWithPrevious, type Computation } from './math/compute-with-previous.js';
export { count } from './math/count.js';
export { interpolate, type InterpolateStreamOptions } from './math/interpolate.js';
export { max } from './math/max.js';
export { min } from './math/min.js';
export { rank, type Ranker, type RankOptions } from './math/rank.js';
export type { FigureOptions, Figure } from './math/running-figure.js';
export { sum } from './math/sum.js';
export { tally, type TallyOptions } from './math/tally.js';
export { annotateWithOp } from './shape/annotate-with-op.js';
export { annotate, type Annotated } from './shape/annotate.js';
export { chunk, type ChunkOptions } from './shape/chunk.js';
export { cloneFromFields, type Fields } from './shape/clone-from-fields.js';
export { field, type FieldOptions, type FieldName, type FieldOf } from './shape/field.js';
export { flatten } from './shape/flatten.js';
export { scan } from './shape/scan.js';
export { slidingWindow } from './shape/sliding-window.js';
export { tapOps } from './shape/tap-ops.js';
export { tapProcess, type Processors } from './shape/tap-process.js';
export { tapStream, type Settable } from './shape/tap-stream.js';
export { tap } from './shape/tap.js';
export { transform } from './shape/transform.js';
export { withValue, type WithValueOptions } from './shape/with-value.js';
export { debounce, type DebounceOptions } from './time/debounce.js';
export { elapsed } from './time/elapsed.js';
export { rateLimit } from './time/rate-limit.js';
export { throttle, type ThrottleOptions } from './time/throttle.js';
export { timeoutPing, type TimeoutPingOptions } from './time/timeout-ping.js';
export { timeoutValue, type TimeoutValueOptions } from './time/timeout-value.js';
export { timeout } from './time/timeout.js';
export { monitor, type MonitorOptions } from './watch/monitor.js';
export { progress, type ProgressOptions, type Progress } from './watch/progress.js';
export { windowBy } from './windows/window-by.js';
export type { SessionOptions, TimeWindow, WindowOptions } from './windows/window-options.js';
