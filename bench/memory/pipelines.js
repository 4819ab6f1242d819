import { pullrx } from '../work.js';

const Rx = await pullrx();

const { Ops, From } = Rx;
const same = value => value;
const silent = () => Rx.manual();
const merged = branches => source => Rx.merge(Object.values(branches(source)));

/** A use of each operator that collects nothing. Those with several inputs get a silent one where they can. */
export const pipelines = {
  annotate: Ops.annotate(same),
  annotateWithOp: Ops.annotateWithOp(Ops.max()),
  average: Ops.average(),
  catchError: Ops.catchError(() => []),
  chunk: Ops.chunk({ quantity: 10, elapsed: 1000 }),
  cloneFromFields: source => Rx.cloneFromFields(Rx.annotate(source, same)),
  combineLatestToArray: Ops.combineLatestToArray([From.number(0)], { onSourceDone: 'break' }),
  combineLatestToObject: Ops.combineLatestToObject({ other: silent() }, { partial: true, onSourceDone: 'break' }),
  computeWithPrevious: Ops.computeWithPrevious(Math.max),
  concat: Ops.concat([[]]),
  count: Ops.count(),
  debounce: Ops.debounce({ elapsed: 1 }),
  distinct: source => Rx.distinct(source, { within: 1000, time: same }),
  distinctUntilChanged: Ops.distinctUntilChanged(),
  drop: Ops.drop(value => value % 2),
  elapsed: Ops.elapsed(),
  field: Ops.field('missing', { fallbackFieldValue: 0 }),
  filter: Ops.filter(value => value % 2),
  flatMap: Ops.flatMap(value => [value], { concurrency: 2 }),
  flatten: source => Rx.flatten(Rx.slidingWindow(source, 1)),
  interpolate: Ops.interpolate(),
  joinBy(source) {
    const side = { key: value => value >> 1, time: same };
    const { even, odd } = Rx.switcher(source, { even: value => value % 2 === 0, odd: () => true });
    return Rx.joinBy(even, odd, { left: side, right: side, within: 100 });
  },
  max: Ops.max(),
  merge(source) {
    const quiet = silent();
    return Rx.merge([Rx.concat([source, Rx.tap([0], () => quiet.dispose())]), quiet]);
  },
  mergeSorted: source => Rx.mergeSorted([source, [0.5]], (a, b) => a - b),
  min: Ops.min(),
  monitor: source => Rx.monitor(Rx.transform(source, same), same, { every: 10 }),
  perKey: source => Rx.perKey(source, value => value >> 6, Ops.max(), { idle: 1 }),
  prefetch: Ops.prefetch(16),
  progress: Ops.progress(same, { every: 10 }),
  rank: Ops.rank(() => 'a'),
  rateLimit: Ops.rateLimit({ quantity: 5000, elapsed: 1 }),
  scan: Ops.scan(Math.max, 0),
  share: Ops.share(),
  'share, with linger': source => Rx.share(source, { linger: 1 }),
  'web: events and lines, there and back': source =>
    From.defer(async () => {
      const { lines, serverEvents, toReadableStream, toServerEvents } = await pullrx('/web');
      const body = toReadableStream(toServerEvents(Rx.transform(source, String), { heartbeat: { mins: 1 } }));
      return lines(Rx.transform(serverEvents(body), ({ data }) => `${data}\n`));
    }),
  skip: Ops.skip(1),
  slidingWindow: Ops.slidingWindow(4),
  split: merged(Ops.split()),
  splitLabelled: merged(Ops.splitLabelled(['a', 'b'])),
  sum: Ops.sum(),
  switchMap: Ops.switchMap(value => (value % 2 ? [value] : silent())),
  switcher: merged(Ops.switcher({ odd: value => value % 2, even: () => true })),
  syncToArray: Ops.syncToArray([From.count()]),
  syncToObject: Ops.syncToObject({ index: From.count() }),
  take: Ops.take(Infinity),
  takeUntil: Ops.takeUntil(new Promise(() => {})),
  takeWhile: Ops.takeWhile(() => true),
  tally: Ops.tally(),
  tap: Ops.tap(same),
  tapOps: source => Rx.tapOps(source, Ops.max()),
  tapProcess: source => Rx.tapProcess(source, same, same),
  tapStream: source => Rx.tapStream(source, From.number()),
  throttle: Ops.throttle({ elapsed: 1 }),
  timeout: Ops.timeout({ mins: 1 }),
  timeoutPing: Ops.timeoutPing({ mins: 1 }),
  timeoutValue: Ops.timeoutValue({ interval: { mins: 1 }, value: 0 }),
  transform: Ops.transform(async value => value),
  transformConcurrent: Ops.transformConcurrent(async value => value, { concurrency: 16 }),
  valueToPing: Ops.valueToPing(() => 0),
  'transformConcurrent, ever-new keys': source =>
    Rx.transformConcurrent(source, async value => value, { concurrency: 16, key: value => value >> 1 }),
  windowBy: source => Rx.windowBy(source, { time: same, size: 1000, lateness: 500, key: same }),
  'windowBy, sessions of ever-new keys': source =>
    Rx.windowBy(source, { time: same, gap: 1000, key: value => value >> 2 }),
  'windowBy, one endless session': source =>
    Rx.windowBy(source, { time: same, gap: 10, initial: () => 0, reduce: Math.max }),
  withLatest: source => Rx.withLatest(source, From.number(0)),
  withValue: Ops.withValue({ initial: 0 }),
};

const missing = Object.keys(Ops).filter(name => !(name in pipelines));
if (missing.length) throw new Error(`No memory pipeline for ${missing}`);

export async function runEach(amount) {
  // With an older checkout as the baseline, both sides run only what `pullrx` had in its first release.
  const newer =
    /^(distinct$|joinBy|perKey|withLatest|mergeSorted|monitor|tapOps|tapProcess|tapStream|web|windowBy)|keys|linger/;
  for (const [name, operator] of Object.entries(pipelines)) {
    if (!(process.env.BASELINE && newer.test(name)))
      await Rx.forEach(Rx.run(From.count({ amount }), operator), () => {});
  }
}
