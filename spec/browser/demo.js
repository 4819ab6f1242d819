import { spawn } from 'node:child_process';
import { takeNextValue } from 'pullrx';
import { lines } from 'pullrx/node';
import { launchChromium, openPage } from './chromium.js';

/** Starts the demo's server and a headless browser. `open` gives the page, with the errors that it raises. */
export async function startDemo() {
  const browser = await launchChromium();
  const server = spawn(process.execPath, ['examples/pointer/serve.js'], {
    env: { ...process.env, PORT: '0' },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const [url] = /http\S+/.exec(await takeNextValue(lines(server.stdout)));
  return {
    async open() {
      const { page, errors } = await openPage(browser, url, { viewport: { width: 1400, height: 900 } });
      const pad = await page.locator('#pad').boundingBox();
      const moveTo = (x, y, options) => page.mouse.move(pad.x + x * pad.width, pad.y + y * pad.height, options);
      return { page, errors, moveTo };
    },
    async stop() {
      server.kill();
      await browser.close();
    },
  };
}
