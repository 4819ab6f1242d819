import { execFileSync, spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import test from 'ava';

/** Other packages are linked in, so that no network is needed. */
function install(project) {
  const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  const [{ files }] = JSON.parse(
    execFileSync('npm', ['pack', '--dry-run', '--json', '--ignore-scripts'], { encoding: 'utf8' }),
  );
  for (const { path } of files) {
    mkdirSync(join(project, 'node_modules/pullrx', path, '..'), { recursive: true });
    copyFileSync(path, join(project, 'node_modules/pullrx', path));
  }
  for (const name of [...Object.keys(dependencies), 'rxjs', 'redis', '@types']) {
    symlinkSync(resolve('node_modules', name), join(project, 'node_modules', name), 'junction');
  }
}

/** A project outside the checkout that has the packed files installed, and lasts for the tests of one spec file. */
export function packedProject() {
  const project = mkdtempSync(join(tmpdir(), 'pullrx-'));
  test.before('install the packed files', () => install(project));
  test.after.always('remove the project', () => rmSync(project, { recursive: true, force: true }));

  function node(...args) {
    const options = { cwd: project, encoding: 'utf8', timeout: 120_000 } as const;
    const { status, stdout, stderr } = spawnSync(process.execPath, args, options);
    return { status, output: stdout + stderr };
  }
  const tsc = (compiler, ...args) =>
    node(
      resolve('node_modules', compiler, 'bin/tsc'),
      '--strict',
      '--module',
      'nodenext',
      '--target',
      'es2022',
      ...args,
    );
  return { project, node, tsc };
}
