// ESLint forbids circles of imports, but does not look at imports of types.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import test from 'ava';

const importsOf = file =>
  [...readFileSync(file, 'utf8').matchAll(/from '(\.[^']*)\.js'/g)].map(([, path]) =>
    join(dirname(file), `${path}.ts`),
  );

test('no file of lib/ imports itself by any route, not even for a type', t => {
  const files = readdirSync('lib', { recursive: true })
    .filter(name => name.endsWith('.ts'))
    .map(name => join('lib', name));
  const imports = new Map(files.map(file => [file, importsOf(file)]));
  const isInCircle = file => {
    const reached = new Set(imports.get(file));
    for (const other of reached) for (const next of imports.get(other)) reached.add(next);
    return reached.has(file);
  };
  t.deepEqual(files.filter(isInCircle), []);
});
