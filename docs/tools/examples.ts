// Type-checks and runs the examples in the pages and in the doc comments, each as a module of its own, against dist/.
import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import * as Rx from 'pullrx';
import ts from 'typescript';
import { startRedis } from '../../spec/support/redis-server.js';

/** An example may use these without importing them. */
const NAMESPACES = {
  Rx: 'pullrx',
  Numbers: 'pullrx/numbers',
  Flow: 'pullrx/flow',
  Colour: 'pullrx/colour',
  Node: 'pullrx/node',
  Web: 'pullrx/web',
  Ix: 'pullrx/ix',
};

function examplesIn(path) {
  const text = readFileSync(path, 'utf8');
  const pattern = path.endsWith('.md') ? /^```(ts|js)\n([^]*?)^```/gm : /@example\n()([^]*?)\*\//g;
  return [...text.matchAll(pattern)].map(({ 1: language, 2: code, index }) => ({
    place: `${path}:${text.slice(0, index).split('\n').length}`,
    // Plain JavaScript has no annotations, so it is run but its types are not checked.
    header: language === 'js' ? '// @ts-nocheck\n' : '',
    code: path.endsWith('.md') ? code : code.replace(/^ *\* ?/gm, ''),
  }));
}

/** Turns each `expression; // => result` into an assertion. For `console.log(value)`, it is about the value. */
function toModule(code) {
  const source = ts.createSourceFile('example.mts', code, ts.ScriptTarget.Latest);
  const claims = [];
  (function visit(node) {
    const stated = ts.isExpressionStatement(node) && /^ \/\/ => (.*)/.exec(code.slice(node.end));
    if (!stated) return void ts.forEachChild(node, visit);
    const actual = node.expression.getText(source).replace(/^console\.log/, '');
    claims.push([node.getStart(source), node.end, `stated(${actual}, ${stated[1]});`]);
  })(source);
  if (claims.length !== code.split('// => ').length - 1)
    throw new Error(`A stated result follows no expression:\n${code}`);

  const imports = Object.entries(NAMESPACES)
    .filter(([name]) => new RegExp(`\\b${name}\\.`).test(code) && !code.includes(`as ${name} `))
    .map(([name, entry]) => `import * as ${name} from '${entry}';`);
  const body = claims.reduceRight(
    (text, [start, end, assertion]) => text.slice(0, start) + assertion + text.slice(end),
    code,
  );
  const prelude = `import { deepStrictEqual as same } from 'node:assert'; let unmet = ${claims.length};
    function stated(actual: unknown, expected: unknown) { unmet--; same(actual, expected); }
    process.on('exit', code => code || same(Math.max(unmet, 0), 0, 'A stated result was never reached'));`;
  return [...imports, prelude, body].join('\n');
}

/** Gives a line for each example that does not compile, fails, states a wrong result or does not exit by itself. */
export async function checkExamples(paths) {
  const examples = paths.flatMap(examplesIn);
  const folder = mkdtempSync(join(tmpdir(), 'pullrx-docs-'));
  const redis = await startRedis();
  try {
    mkdirSync(join(folder, 'node_modules'));
    symlinkSync(resolve('.'), join(folder, 'node_modules/pullrx'), 'junction');
    for (const name of ['@types', 'ix', 'rxjs', 'redis', 'piscina'])
      symlinkSync(resolve('node_modules', name), join(folder, 'node_modules', name), 'junction');
    const files = examples.map(({ header, code }, index) => {
      mkdirSync(join(folder, `${index}`));
      writeFileSync(join(folder, `${index}/example.mts`), header + toModule(code));
      return join(folder, `${index}/example.mts`);
    });
    const program = ts.createProgram(files, {
      strict: true,
      skipLibCheck: true,
      module: ts.ModuleKind.NodeNext,
      target: ts.ScriptTarget.ES2023,
      types: ['node'],
    });
    const problems = ts
      .getPreEmitDiagnostics(program)
      .map(
        ({ file, messageText }) =>
          `${examples[files.indexOf(file?.fileName)]?.place}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`,
      );
    program.emit();

    const runOne = index =>
      promisify(execFile)(process.execPath, ['example.mjs'], {
        cwd: join(folder, `${index}`),
        timeout: 30_000,
        env: { ...process.env, REDIS_URL: redis.url },
      }).catch(({ killed, stderr }) =>
        problems.push(`${examples[index].place}: ${killed ? 'it did not exit' : stderr}`),
      );
    await Rx.toArray(Rx.transformConcurrent(examples.keys(), runOne, { concurrency: 2 }));
    console.log(`${examples.length} examples run`);
    return problems;
  } finally {
    await redis.stop();
    rmSync(folder, { recursive: true, force: true });
  }
}
