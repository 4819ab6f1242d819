// Runs the file picker of docs/recipes.md as it stands there, on the built package.
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import test from 'ava';
import { build } from 'esbuild';
import { recipesIn } from '../recipes/install.js';
import { serve } from '../support/serve.js';
import { launchChromium, openPage } from './chromium.js';

const install = recipesIn('docs/recipes.md');

const PAGE = `<!doctype html>
<meta charset="utf-8">
<input type="file">
<script type="module">
  import { pickedOrders } from '/recipe.js';

  window.results = [];
  pickedOrders(document.querySelector('input')).onValue(result => results.push(result));
</script>`;

let browser;
test.before(async () => {
  browser = await launchChromium();
});
test.after.always(() => browser?.close());

/** `pick(name, content)` chooses such a file in the page, and gives the next result. */
async function openPicker(t) {
  const { file, url } = await install(t, 'pickedOrders');
  const { outputFiles } = await build({ entryPoints: [fileURLToPath(url)], bundle: true, format: 'esm', write: false });
  const site = await serve(t, (request, response) => {
    const [type, body] = request.url === '/recipe.js' ? ['text/javascript', outputFiles[0].text] : ['text/html', PAGE];
    response.writeHead(200, { 'content-type': type }).end(body);
  });
  const { page, errors } = await openPage(browser, site);
  t.teardown(() => page.close());
  await page.waitForFunction('window.results');
  async function pick(name, content) {
    await page.setInputFiles('input', file(name, content));
    await page.waitForFunction('results.length');
    return page.evaluate('results.shift()');
  }
  return { page, errors, pick };
}

test('a picked file gives its orders and its bad lines, in UTF-8, UTF-16 or gzip', async t => {
  const { errors, pick } = await openPicker(t);
  const text = '\uFEFFOrders in May\r\nCustomer;Total\r\n"Café\nNord";4.5\r\nKiosk;free\r\nBakery;2\r\n';
  const orders = [
    { customer: 'Café\nNord', total: 4.5 },
    { customer: 'Bakery', total: 2 },
  ];
  t.deepEqual(await pick('plain.csv', text), { orders, badLines: [5] });
  t.deepEqual(await pick('wide.csv', Buffer.from(text, 'utf16le')), { orders, badLines: [5] });
  t.deepEqual(await pick('packed.csv.gz', gzipSync(text)), { orders, badLines: [5] });
  t.deepEqual(errors, []);
});

test('the picker goes on after a file with other columns, and after its choice is cleared', async t => {
  const { page, errors, pick } = await openPicker(t);
  t.regex((await pick('other.csv', 'customer,price\nKiosk,1\n')).problem, /no column "total"/);
  await page.setInputFiles('input', []);
  t.deepEqual(await pick('good.csv', 'customer,total\nKiosk,1\n'), {
    orders: [{ customer: 'Kiosk', total: 1 }],
    badLines: [],
  });
  t.deepEqual(errors, []);
});
