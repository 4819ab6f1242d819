// Runs the code of docs/user-interfaces.md as it stands there, with the real frameworks.
import test from 'ava';
import { JSDOM } from 'jsdom';
import * as Rx from 'pullrx';
import { lines } from 'pullrx/web';
import { act, createElement, StrictMode } from 'react';
import { get } from 'svelte/store';
import { effectScope, watchSyncEffect } from 'vue';
import { openBody } from '../support/bodies.js';
import { clocked, settle } from '../support/clock.js';
import { recipesIn } from './install.js';

const install = recipesIn('docs/user-interfaces.md', ['react', 'svelte', 'vue']);

const { window } = new JSDOM();
Object.assign(globalThis, { window, document: window.document, IS_REACT_ACT_ENVIRONMENT: true });
globalThis.navigator ??= window.navigator;

/** Does `action`, and lets the streams and React finish what follows from it. */
const play = action => act(async () => (action(), settle()));

async function renderStrictly(component, properties) {
  const { createRoot } = await import('react-dom/client');
  const container = window.document.createElement('div');
  const root = createRoot(container);
  const render = given => play(() => root.render(createElement(StrictMode, null, createElement(component, given))));
  await render(properties);
  return { container, render, unmount: () => play(() => root.unmount()) };
}

test('in strict mode, React shows all of a response that can be read only once', async t => {
  const { Reply } = await install(t, 'Reply');
  const body = openBody();
  body.send('one\ntw');
  const { container } = await renderStrictly(Reply, { response: new Response(body.stream) });
  t.is(container.innerHTML, '<pre aria-busy="true">one\n</pre>');
  await play(() => (body.send('o'), body.end()));
  t.is(container.innerHTML, '<pre aria-busy="false">one\ntwo\n</pre>');
});

test('a body is cancelled a second after its component has gone or moved on', async t => {
  const { Reply } = await install(t, 'Reply');
  await clocked(async (t, clock) => {
    const [first, second] = [openBody(), openBody()];
    first.send('first\n');
    const { container, render, unmount } = await renderStrictly(Reply, { response: new Response(first.stream) });
    await render({ response: new Response(second.stream) });
    t.is(container.textContent, '');
    await clock.tickAsync(1000);
    await unmount();
    t.deepEqual([first.cancelled, second.cancelled], [true, false]);
    await clock.tickAsync(1000);
    t.true(second.cancelled);
  })(t);
});

test('with no linger, strict mode does to each kind of source what the page says', async t => {
  const { useStream } = await install(t, 'useStream');
  function Show({ stream }) {
    const { value, error, done } = useStream(stream);
    return error?.message ?? `${value} ${done}`;
  }
  const shown = async stream => (await renderStrictly(Show, { stream })).container.textContent;
  const signals = [];
  t.is(await shown(Rx.From.defer(({ signal }) => (signals.push(signal), lines(new Response('a'))))), 'a true');
  t.is(signals.length, 2);
  t.regex(await shown(lines(new Response('a'))), /read already/);
  t.is(await shown(lines(new Response('a').body)), 'undefined true');
});

test('React follows a stream that has last()', async t => {
  const { useLast } = await install(t, 'useLast');
  const state = Rx.From.object({ count: 0 });
  const { container } = await renderStrictly(() => useLast(state).count);
  await play(() => state.update({ count: 1 }));
  t.is(container.textContent, '1');
});

test('a second component for one response gets an error, and not a part of the text', async t => {
  const { Reply } = await install(t, 'Reply');
  const body = openBody();
  const response = new Response(body.stream);
  body.send('one\n');
  await (await renderStrictly(Reply, { response })).unmount();
  t.regex((await renderStrictly(Reply, { response })).container.textContent, /read already/);
});

test('a reply in a store outlives its components, and is cancelled with the store', async t => {
  const [{ useLast }, { storeReply }] = [await install(t, 'useLast'), await install(t, 'storeReply')];
  const body = openBody();
  const store = storeReply(new Response(body.stream));
  const Text = () => useLast(store).text;
  body.send('one\n');
  await (await renderStrictly(Text)).unmount();
  body.send('two\n');
  t.is((await renderStrictly(Text)).container.textContent, 'one\ntwo\n');
  await play(store.dispose);
  t.true(body.cancelled);
});

test("Svelte's store follows a stream, survives a get, and lets go", async t => {
  const { toStore } = await install(t, 'toStore');
  const body = openBody();
  const shared = Rx.share(lines(new Response(body.stream)), { linger: Infinity });
  const store = toStore(shared);
  t.deepEqual(get(store), {});
  const states = [];
  const unsubscribe = store.subscribe(state => states.push(state));
  body.send('one\n');
  await settle();
  unsubscribe();
  body.send('two');
  body.end();
  await settle();
  t.deepEqual(states, [{}, { value: 'one' }]);
  store.subscribe(state => states.push(state));
  await settle();
  t.deepEqual(states.at(-1), { value: 'two', done: true });
});

test("Vue's state follows a stream until its scope ends", async t => {
  const { useStreamState } = await install(t, 'useStreamState');
  const [body, scope, seen] = [openBody(), effectScope(), []];
  scope.run(() => {
    const state = useStreamState(lines(new Response(body.stream)));
    watchSyncEffect(() => seen.push(state.value));
  });
  body.send('one\n');
  await settle();
  scope.stop();
  await settle();
  t.deepEqual([seen, body.cancelled], [[undefined, 'one'], true]);
});
