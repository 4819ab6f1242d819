import { availableParallelism } from 'node:os';
import { bundleForSpecs } from './.tools/bundle-for-specs.js';

const ALL = 'spec/**/*.spec.ts';

/** The specs that need other people's packages or programs, by the command that runs them. `npm test` runs the rest. */
const SUITES = {
  'test:neighbours': [
    'spec/{neighbours,ix,examples}/*.spec.ts',
    'spec/node/{writables,logrotate}.spec.ts',
    'spec/recipes/{csv,streamed-replies,user-interfaces}.spec.ts',
  ],
  'test:package': [
    'spec/package/{package,commonjs,bundlers}.spec.ts',
    'spec/released/programs.spec.ts',
    'spec/clocks/*.spec.ts',
  ],
  'test:redis': ['spec/redis/*.spec.ts'],
  'test:browser': ['spec/browser/*.spec.ts'],
};

const command = process.env.npm_lifecycle_event;
const inOtherSuites = Object.values(SUITES).flat();
const files = command === 'test' ? [ALL, ...inOtherSuites.map(pattern => `!${pattern}`)] : (SUITES[command] ?? [ALL]);

// Coverage is counted on the modules themselves, and a watcher must see their changes.
const needsModules = process.env.NODE_V8_COVERAGE || process.argv.some(word => ['--watch', '-w'].includes(word));

const loading = needsModules
  ? { extensions: { ts: 'module' }, require: ['tsx/esm'] }
  : { extensions: { ts: 'commonjs' }, require: [['./spec/support/load-bundles.js', await bundleForSpecs()]] };

export default {
  files,
  ...loading,
  environmentVariables: {
    // Points `pullrx` at lib/, wherever tsx does the loading.
    TSX_TSCONFIG_PATH: 'spec/tsconfig.json',
    // No spec leaves the machine, and where this is set, every Node process starts by parsing certificates.
    NODE_EXTRA_CA_CERTS: '',
  },
  workerThreads: false,
  // The tests of one file always take turns. With this, so do the files. Without it, spec/support/serial-ava.js sees to
  // the first. One file more than there are cores runs at once, since many specs wait for a file or a child.
  serial: !!needsModules || command !== 'test',
  concurrency: availableParallelism() + 1,
  timeout: '3m',
};
