/** Runs time operators on a runner's mock clock, which `tick` moves on by a millisecond. */
export async function timesOn(Rx, tick) {
  const { Ops } = Rx;
  const operators = {
    debounce: Ops.debounce({ elapsed: 50 }),
    throttle: Ops.throttle({ elapsed: 30 }),
    chunk: Ops.chunk({ elapsed: 40 }),
    rateLimit: Ops.rateLimit({ quantity: 1, elapsed: 60 }),
    timeoutValue: Ops.timeoutValue({ interval: 70, value: 'idle' }),
  };
  const [source, times] = [Rx.manual(), {}];
  let time = 0;
  for (const [name, operator] of Object.entries(operators))
    source.pipe(operator).onValue(() => void (times[name] ??= []).push(time));
  while (time < 100) {
    if (time === 0 || time === 10) source.set(time);
    for (let turn = 0; turn < 50; turn++) await undefined;
    time++;
    tick();
    for (let turn = 0; turn < 50; turn++) await undefined;
  }
  source.dispose();
  return times;
}

export const EXPECTED = {
  debounce: [60],
  throttle: [0, 30],
  chunk: [40],
  rateLimit: [0, 60],
  timeoutValue: [0, 10, 80],
};
