// A program written against pullrx 0.4.0. Once that is out, never edit it: if it fails, the package has broken a
// released program. It uses what that release added. The rest of the release is in the earlier files.
import assert from 'node:assert/strict';
import { EventEmitter, once } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import * as Rx from 'pullrx';
import * as Flow from 'pullrx/flow';

// Work that a call's signal aborts. If any of it were raised, the program would crash.
const waits = [
  (signal: AbortSignal) => Flow.sleep({ hours: 1 }, { signal }),
  (signal: AbortSignal) => once(new EventEmitter(), 'never', { signal }),
];
for (const wait of waits) {
  const heard: string[] = [];
  const calling = Rx.switchMap([1], (_, { signal }) => {
    const looping = new Promise<void>(resolve => Flow.continuously(() => (resolve(), wait(signal)), 1).start());
    Rx.run([1]).onValue(() => wait(signal));
    Rx.run([1]).onValue(() => wait(signal), { onError: error => heard.push((error as Error).name) });
    Rx.From.derived(() => wait(signal), { n: Rx.From.number(1) }).last();
    return Rx.concat([looping, Rx.manual<void>()]);
  });
  await Rx.takeNextValue(calling);
  await setImmediate();
  assert.deepEqual(heard, ['AbortError']);
}

// A changed part that is assigned through a proxy again
const shelf = { books: [{ title: 'Emma' }] };
const { proxy, rx } = Rx.From.objectProxy({ shelf });
const titles: string[][] = [];
rx.onValue(state => titles.push(state.shelf.books.map(({ title }) => title)));
shelf.books.push({ title: 'Kim' });
proxy.shelf = shelf;
shelf.books[0].title = 'Ivanhoe';
proxy.shelf.books = [...shelf.books];
proxy.shelf = shelf;
assert.deepEqual(titles, [['Emma', 'Kim'], ['Ivanhoe', 'Kim']]);

console.log('done');
