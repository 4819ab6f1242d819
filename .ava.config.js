// `npm run test:browser` and `npm run test:redis` each run their own folder, and `npm test` runs the rest.
const [, suite] = /^test:(browser|redis)$/.exec(process.env.npm_lifecycle_event ?? '') ?? [];

export default {
  files: suite ? [`spec/${suite}/*.spec.ts`] : ['spec/**/*.spec.ts', '!spec/browser/**', '!spec/redis/**'],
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
