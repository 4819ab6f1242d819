import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { takeNextValue } from 'pullrx';
import { lines } from 'pullrx/node';

function findChromium() {
  const candidates = process.env.PATH.split(delimiter).flatMap(folder =>
    ['chromium', 'chromium-browser', 'google-chrome'].map(name => join(folder, name)),
  );
  const found = process.env.CHROMIUM ?? candidates.find(existsSync);
  if (!found)
    throw new Error('Chromium is not on the PATH. Run `apt-get install chromium`, or set CHROMIUM to its path.');
  return found;
}

/** Starts the demo's server and a headless browser. `open` gives the page, with the errors that it raises. */
export async function startDemo() {
  const browser = await chromium.launch({ executablePath: findChromium(), args: ['--disable-quic'] });
  const server = spawn(process.execPath, ['examples/pointer/serve.js'], {
    env: { ...process.env, PORT: '0' },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const [url] = /http\S+/.exec(await takeNextValue(lines(server.stdout)));
  return {
    async open() {
      const page = await browser.newPage({ viewport: { width: 1400, height: 900 } });
      const errors = [];
      page.on('pageerror', error => errors.push(error.message));
      await page.goto(url);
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
