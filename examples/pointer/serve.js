// npm run demo: serves the page on the loopback address. PORT chooses the port, and 0 takes any free one.
import { fileURLToPath } from 'node:url';
import { context } from 'esbuild';

const folder = fileURLToPath(new URL('.', import.meta.url));
const entry = name => fileURLToPath(import.meta.resolve(name));

// Only the library is bundled, in memory. The page's own scripts are served as written, so it can show their code.
const library = await context({
  entryPoints: {
    pullrx: entry('pullrx'),
    numbers: entry('pullrx/numbers'),
    colour: entry('pullrx/colour'),
    flow: entry('pullrx/flow'),
  },
  bundle: true,
  splitting: true,
  format: 'esm',
  outdir: `${folder}library`,
  write: false,
});
const { port } = await library.serve({
  servedir: folder,
  host: '127.0.0.1',
  port: process.env.PORT ? Number(process.env.PORT) : undefined,
});
console.log(`The demo is at http://127.0.0.1:${port}/`);
