const ALL = 'spec/**/*.spec.ts';

/** The specs that need other people's packages or programs, by the command that runs them. `npm test` runs the rest. */
const SUITES = {
  'test:neighbours': ['spec/neighbours/{bodies,packages,servers}.spec.ts', 'spec/node/writables.spec.ts'],
  'test:package': ['spec/package/package.spec.ts', 'spec/released/programs.spec.ts', 'spec/clocks/*.spec.ts'],
  'test:redis': ['spec/redis/*.spec.ts'],
  'test:browser': ['spec/browser/*.spec.ts'],
};

const command = process.env.npm_lifecycle_event;
const inOtherSuites = Object.values(SUITES).flat();
const files = command === 'test' ? [ALL, ...inOtherSuites.map(pattern => `!${pattern}`)] : (SUITES[command] ?? [ALL]);

export default {
  files,
  extensions: { ts: 'module' },
  nodeArguments: ['--import=tsx'],
  // Points the specs' `pullrx` imports at lib/.
  environmentVariables: { TSX_TSCONFIG_PATH: 'spec/tsconfig.json' },
  workerThreads: false,
  // The fake clock is global, so the tests of one file take turns.
  serial: true,
  concurrency: 2,
  timeout: '3m',
};
