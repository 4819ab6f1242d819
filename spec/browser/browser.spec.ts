import test from 'ava';
import { startDemo } from './demo.js';

// Functions that run in the page are given as text, because the compiler adds helpers that the page does not have.

let demo;
test.before(async () => void (demo = await startDemo()));
test.after.always(() => demo?.stop());

async function open(t) {
  const opened = await demo.open();
  t.teardown(() => opened.page.close());
  const inPage = body =>
    opened.page.evaluate(`import('pullrx').then(async pullrx => { const { From, Ops } = pullrx; ${body} })`);
  return { ...opened, inPage };
}

const countOf = async (page, panel) => parseInt(await page.locator(`#${panel} .count`).textContent());
const hasValues = (page, panel) => page.locator(`#${panel} .count`, { hasText: /^[1-9]/ }).waitFor();

test('each panel draws its stream from real pointer input, and shows its code', async t => {
  const { page, errors, moveTo } = await open(t);
  await page.locator('#debounced input').fill('1000');
  await page.locator('#throttled input').fill('500');
  await moveTo(0.1, 0.2);
  await moveTo(0.8, 0.7, { steps: 29 });
  for (const panel of ['raw', 'throttled', 'debounced', 'chunked', 'interpolated']) {
    await hasValues(page, panel);
    // Each stream comes to rest where the pointer did.
    await page.waitForFunction(
      `(canvas => canvas.getContext('2d').getImageData(canvas.width * 0.8, canvas.height * 0.7, 1, 1).data[3] === 255)(document.querySelector('#${panel} canvas'))`,
    );
  }
  t.is(await countOf(page, 'raw'), 30);
  for (const panel of ['throttled', 'debounced', 'chunked']) t.true((await countOf(page, panel)) < 30, panel);
  t.is(await page.locator('#throttled .control output').textContent(), '500 ms');
  t.regex(await page.locator('#interpolated pre').textContent(), /Ops\.interpolate[^]*Ops\.timeoutPing/);
  t.deepEqual(errors, []);
});

test('a slider changes its stream', async t => {
  const { page, moveTo } = await open(t);
  await page.clock.install({ time: 0 });
  await page.clock.pauseAt(60_000);
  await page.locator('#debounced input').fill('700');
  await moveTo(0.5, 0.5);
  await hasValues(page, 'raw');
  await page.clock.runFor(650);
  t.is(await countOf(page, 'debounced'), 0);
  await page.clock.runFor(100);
  t.is(await countOf(page, 'debounced'), 1);
});

test("cloneFromFields keeps a real PointerEvent's fields", async t => {
  const { page, inPage } = await open(t);
  await inPage(`window.next = pullrx.takeNextValue(From.event('body', 'pointerdown').pipe(Ops.cloneFromFields()));`);
  await page.mouse.click(300, 200);
  t.like(
    await inPage(
      `const { target, view, ...copy } = await next; return { ...copy, methods: typeof copy.preventDefault, id: target.id };`,
    ),
    {
      type: 'pointerdown',
      clientX: 300,
      clientY: 200,
      pointerType: 'mouse',
      isTrusted: true,
      id: 'pad',
      methods: 'undefined',
    },
  );
});

test('preventDefault works from a handler behind steps', async t => {
  const { page, inPage } = await open(t);
  await inPage(`document.body.insertAdjacentHTML('afterbegin', '<input type="checkbox" id="held"><input type="checkbox" id="free">');
    From.event('body', 'click').pipe(Ops.annotate(event => event.target.id), Ops.filter(({ annotation }) => annotation === 'held'), Ops.field('value'))
      .onValue(event => event.preventDefault());`);
  for (const id of ['#held', '#free']) await page.click(id);
  t.deepEqual([await page.isChecked('#held'), await page.isChecked('#free')], [false, true]);
});

test('a selector that matches nothing is a clear error', async t => {
  const { inPage } = await open(t);
  await t.throwsAsync(inPage(`From.event('#nowhere', 'click');`), {
    message: /From\.event: target must be a selector that matches an element, got "#nowhere"/,
  });
});

test('listeners are gone after dispose', async t => {
  const { page, inPage } = await open(t);
  const devtools = await page.context().newCDPSession(page);
  const { result } = await devtools.send('Runtime.evaluate', { expression: 'document.querySelector("h1")' });
  const listeners = async () =>
    (await devtools.send('DOMDebugger.getEventListeners', { objectId: result.objectId })).listeners
      .map(({ type }) => type)
      .sort();
  await inPage(`window.streams = [From.eventField('h1', 'pointermove', 'x', 0), From.event('h1', 'click', undefined, { capture: true, end: 'blur' }).pipe(Ops.debounce())];
    streams[1].onValue(() => {});`);
  t.deepEqual(await listeners(), ['blur', 'click', 'pointermove']);
  await inPage(`for (const stream of streams) stream.dispose();`);
  t.deepEqual(await listeners(), []);
});

test('a fetch body and a Web stream are sources, and a stop cancels a silent one', async t => {
  const { inPage } = await open(t);
  const text = await inPage(`const { body } = await fetch('index.html');
    return pullrx.reduce(body.pipeThrough(new TextDecoderStream()), (all, part) => all + part, '');`);
  t.regex(text, /^<!doctype html>[^]*<\/html>\n$/);
  const stopped = await inPage(`let cancelled = false;
    const stream = new ReadableStream({ start: controller => controller.enqueue(1), cancel: () => void (cancelled = true) });
    return [await pullrx.toArray(stream, { maximumWait: 1 }), cancelled];`);
  t.deepEqual(stopped, [[1], true]);
});

test('an endless source leaves room for timers and animation frames', async t => {
  const { inPage } = await open(t);
  const outcome = await inPage(`const { continuously } = await import('pullrx/flow');
    const controller = new AbortController();
    let frames = 0;
    continuously(() => ++frames < 3 || (controller.abort('three frames'), false)).start();
    return pullrx.forEach(From.count({ amount: 2e9 }), () => {}, { signal: controller.signal }).catch(reason => reason);`);
  t.is(outcome, 'three frames');
});
