// Races this checkout against another, or against a peer. A shared machine can change speed for seconds at a time, so the two take turns
// in short slices, and each slice is compared only with its neighbour.
import { fork } from 'node:child_process';
import { once } from 'node:events';

const WARM_UP = 300;
const SLICE = 30;
const TURNS = 12;

function start(name, input, { checkout, peer = 'pullrx' } = {}) {
  const env = checkout ? { ...process.env, PULLRX: checkout } : process.env;
  const child = fork(new URL('contestant.js', import.meta.url), [name, peer, input], { env });
  const failed = once(child, 'exit').then(([code]) =>
    Promise.reject(new Error(`${name}: a contestant exited with ${code}`)),
  );
  const reply = () => Promise.race([once(child, 'message'), failed]).then(([message]) => message);
  return {
    ready: reply(),
    measure(millis) {
      child.send(millis);
      return reply();
    },
    async stop() {
      child.disconnect();
      await failed.catch(() => {});
    },
  };
}

/** One round against a `checkout` or a `peer`, in two fresh processes. Gives how many times as fast this checkout was in each turn. */
export async function sideBySide(name, description, input, rival, round) {
  const [ours, theirs] = [start(name, input), start(name, input, rival)];
  const order = round % 2 ? [theirs, ours] : [ours, theirs];
  await Promise.all([ours.ready, theirs.ready]);
  if (!description.once) for (const contestant of order) await contestant.measure(description.warmUp ?? WARM_UP);

  const ratios = [];
  for (let turn = 0; turn < (description.once ? 1 : TURNS); turn++) {
    const slices = new Map();
    for (const contestant of order) slices.set(contestant, await contestant.measure(description.once ? 0 : SLICE));
    if (slices.get(ours).result !== slices.get(theirs).result) throw new Error(`${name}: the results differ`);
    ratios.push(slices.get(theirs).time / slices.get(ours).time);
    order.reverse();
  }
  await Promise.all([ours.stop(), theirs.stop()]);
  return ratios;
}
