// npm run docs:screenshot: takes the README's picture of the demo again.
import { sleep } from 'pullrx/flow';
import { startDemo } from '../../spec/browser/demo.js';

const STEPS = 170;
const demo = await startDemo();
const { page, moveTo } = await demo.open();
for (let step = 0; step <= STEPS; step++) {
  const turn = (step / STEPS) * Math.PI * 6;
  await moveTo(0.1 + (0.8 * step) / STEPS + 0.11 * Math.sin(turn), 0.5 + 0.36 * Math.cos(turn));
  if (step % 40 === 10) await sleep(190);
}
await sleep(1500);
await page.screenshot({ path: 'docs/pictures/demo.png', fullPage: true });
await demo.stop();
