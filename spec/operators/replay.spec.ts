import test from 'ava';
import * as Rx from 'pullrx';
import { settle } from '../support/clock.js';
import { silent } from '../support/probe.js';

const makers = {
  manual(replay) {
    const stream = Rx.manual({ replay });
    return [stream, stream];
  },
  share(replay) {
    const source = Rx.manual();
    return [source, Rx.share(source, { replay })];
  },
};

for (const [name, make] of Object.entries(makers)) {
  test(`${name}: each new reader gets the latest values and then the live ones, also from inside a handler`, async t => {
    const [source, stream] = make(2);
    const [early, inside, late] = [[], [], []];
    const doubled = Rx.transform(stream, value => value * 2);
    doubled.onValue(value => early.push(value) === 3 && void stream.onValue(other => inside.push(other)));
    for (const value of [1, 2, 3, 4]) source.set(value);
    await settle();
    doubled.onValue(value => late.push(value));
    const pulled = Rx.toArray(stream);
    source.set(5);
    source.dispose();
    await settle();
    t.deepEqual(
      [early, inside, late, await pulled],
      [
        [2, 4, 6, 8, 10],
        [2, 3, 4, 5],
        [6, 8, 10],
        [3, 4, 5],
      ],
    );
  });
}

test('a new run of share replays nothing of the old one', async t => {
  const shared = Rx.share(silent(1, 2), { replay: 2 });
  t.deepEqual([await Rx.toArray(shared, { limit: 2 }), await Rx.toArray(shared, { limit: 1 })], [[1, 2], [1]]);
  t.throws(() => Rx.manual({ replay: 2, buffer: 1 }), { message: /no more than buffer/ });
});
