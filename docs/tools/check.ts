// npm run docs:check
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { checkExamples } from './examples.js';
import { listExports } from './exports.js';
import { pictures } from './pictures.js';

const under = (folder, ending) =>
  readdirSync(folder, { recursive: true })
    .filter(name => name.endsWith(ending))
    .map(name => join(folder, name));
const read = path => readFileSync(path, 'utf8');
const prose = path => read(path).replace(/^```[^]*?^```/gm, '');
const pages = ['README.md', ...under('docs', '.md'), ...under('examples', '.md')];

const anchorsOf = path =>
  [...prose(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

function* deadLinks() {
  for (const page of pages) {
    for (const [link, file, anchor] of prose(page)
      .replace(/`.*?`/g, '')
      .matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)) {
      const target = file ? join(dirname(page), file) : page;
      if (!existsSync(target) || (anchor && !anchorsOf(target).includes(anchor)))
        yield `${page}: dead link ${link.slice(1)}`;
    }
  }
}

async function* stalePictures() {
  const fresh = await pictures();
  const reference = ['operators', 'keys', 'sources'].map(name => read(`docs/reference/${name}.md`)).join();
  for (const [path, svg] of fresh) {
    if (!existsSync(path) || read(path) !== svg) yield `${path} is stale: run npm run docs:pictures`;
    if (!reference.includes(path.replace('docs', '..'))) yield `${path} is not shown in the reference`;
  }
  for (const path of under('docs/pictures', '.svg')) if (!fresh.has(path)) yield `${path} has no scene`;
}

/** The pages that serve both `pullrx/node` and `pullrx/web`. */
const RECORDS = ['csv', 'writing-csv', 'json-items'];

const REFERENCE = {
  '.': ['streams', 'sources', 'operators', 'keys', 'sinks'].map(name => `docs/reference/${name}.md`),
  './ops': ['docs/reference/operators.md', 'docs/reference/keys.md'],
  './from': ['docs/reference/sources.md'],
  './numbers': ['docs/reference/numbers.md'],
  './flow': ['docs/reference/numbers.md'],
  './colour': ['docs/reference/numbers.md'],
  './node': ['node', ...RECORDS].map(name => `docs/reference/${name}.md`),
  './web': ['web', ...RECORDS].map(name => `docs/reference/${name}.md`),
  './ix': ['docs/rxjs-and-ix.md'],
  './redis': ['docs/scaling.md'],
};

/** An entry is a name in a heading, or in the first cell of a table row. A mention in passing is not one. */
const hasEntry = (paths, name) =>
  paths.some(path => new RegExp(`^(#+ .*|\\| [^|]*)\`${name}[\`(]`, 'm').test(read(path)));

function* undocumented() {
  for (const { entry, name, isValue, documented } of listExports()) {
    const listed = entry === './from' ? `From.${name}` : name.replace(/^Ops\./, '');
    if (!documented) yield `${name} of ${entry} has no doc comment`;
    if (isValue && !hasEntry(REFERENCE[entry], listed)) yield `${name} of ${entry} is missing from the reference`;
    if (name.startsWith('Ops.') && !hasEntry(['docs/reference/effects.md'], listed))
      yield `${listed} is missing from the table of effects`;
  }
}

const problems = [...deadLinks(), ...undocumented(), ...(await checkExamples([...pages, ...under('lib', '.ts')]))];
for await (const problem of stalePictures()) problems.push(problem);
console.log(problems.join('\n') || `${pages.length} pages checked`);
process.exitCode = problems.length ? 1 : 0;
