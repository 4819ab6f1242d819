import { gzipSync } from 'node:zlib';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const resolveDir = fileURLToPath(new URL('..', import.meta.url));

async function gzipped(names, without = []) {
  const stdin = { contents: `export ${names} from 'pullrx';`, resolveDir };
  const external = without.map(file => `*/${file}.js`);
  const { outputFiles } = await build({ stdin, external, bundle: true, minify: true, format: 'esm', write: false });
  return gzipSync(outputFiles[0].contents, { level: 9 }).length;
}

const SMALL = '{ transform, filter, toArray }';

const PARTS = {
  'one-shot sources and their sharing': ['one-shot', 'hub'],
  'function and observable sources': ['pinged', 'observed'],
  onValue: ['subscribe'],
  'for await': ['cursor'],
  'argument checks': ['checks', 'interval'],
  "pipe with a user's operator": ['apply'],
  'the bound on stack depth': ['layer'],
  'pushed queues': ['channel', 'mailbox'],
};

export const sizes = {
  async 'size: bytes of a browser bundle, minified and gzipped'() {
    const show = (label, text) => console.log(`  ${label.padEnd(48)}${text}`);
    const small = await gzipped(SMALL);
    show(SMALL, `${small}  limit 10000: ${small <= 10_000 ? 'met' : 'MISSED'}`);
    for (const [part, files] of Object.entries(PARTS))
      show(`  of which ${part}`, small - (await gzipped(SMALL, files)));
    show('the whole main entry', await gzipped('*'));
  },
};
