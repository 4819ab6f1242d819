import FakeTimers from '@sinonjs/fake-timers';

/** Runs `body` on a fake clock that starts at 0. */
export async function onFakeClock(body) {
  const clock = FakeTimers.install({ toFake: ['setTimeout', 'clearTimeout', 'performance'], loopLimit: 1e6 });
  try {
    return await body(clock);
  } finally {
    clock.uninstall();
  }
}

/** An AVA implementation that gets a fake clock, and fails if it leaves a timer behind. */
export const clocked = body => t =>
  onFakeClock(async clock => {
    await body(t, clock);
    t.is(clock.countTimers(), 0, 'a timer was left');
  });

export const delay = (millis, value?) => new Promise(resolve => setTimeout(resolve, millis, value));

/** Lets all promise callbacks run, with no time passing on a fake clock. */
export const settle = () => new Promise(resolve => setImmediate(resolve));

/** Shows the state of a promise without waiting for it. */
export function watch(promise) {
  const state: Record<string, unknown> = { settled: false };
  promise.then(
    value => Object.assign(state, { settled: true, value, at: performance.now() }),
    error => Object.assign(state, { settled: true, error, at: performance.now() }),
  );
  return state;
}

/** The result of a promise, after the clock has run for as long as it has timers. */
export async function finish(clock, promise) {
  const state = watch(promise);
  await clock.runAllAsync();
  if (!state.settled) throw new Error('Still pending, with no timer left');
  return promise;
}

/** Runs `body` on a fake clock that `work(millis)` moves too. As in real work, no timer fires meanwhile. */
export const onBusyClock = body =>
  onFakeClock(clock => {
    const { now } = performance;
    let spent = 0;
    performance.now = () => clock.now + spent;
    const work = millis => void (spent += millis);
    return body(work, clock).finally(() => (performance.now = now));
  });
