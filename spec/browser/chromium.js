import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

function findChromium() {
  const candidates = process.env.PATH.split(delimiter).flatMap(folder =>
    ['chromium', 'chromium-browser', 'google-chrome'].map(name => join(folder, name)),
  );
  const found = process.env.CHROMIUM ?? candidates.find(existsSync);
  if (!found)
    throw new Error('Chromium is not on the PATH. Run `apt-get install chromium`, or set CHROMIUM to its path.');
  return found;
}

/** Starts a headless browser. */
export const launchChromium = () => chromium.launch({ executablePath: findChromium(), args: ['--disable-quic'] });

/** Opens `url` in a new page. Gives that with the list of the errors that it raises, unhandled rejections included. */
export async function openPage(browser, url, options) {
  const page = await browser.newPage(options);
  const errors = [];
  page.on('pageerror', error => errors.push(error.message));
  await page.goto(url);
  return { page, errors };
}
