import { spawnSync } from 'node:child_process';
import test from 'ava';

const jest = JSON.stringify({ transform: {}, roots: ['spec/clocks'], testRegex: 'jest.test.js' });
const runners = {
  'node:test': ['spec/clocks/node.js'],
  Jest: ['--experimental-vm-modules', 'node_modules/jest/bin/jest.js', '--no-cache', '--config', jest],
  Vitest: ['node_modules/vitest/vitest.mjs', 'run', '--dir', 'spec/clocks', 'vitest.test'],
};

for (const [name, args] of Object.entries(runners)) {
  test(`time operators keep exact time under the mock clock of ${name}`, t => {
    const { status, stdout, stderr } = spawnSync(process.execPath, args, {
      encoding: 'utf8',
      env: { PATH: process.env.PATH },
      timeout: 100_000,
    });
    t.is(status, 0, stdout + stderr);
  });
}
