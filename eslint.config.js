import js from '@eslint/js';
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript';
import importX from 'eslint-plugin-import-x';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** The folders of lib/, as docs/architecture.md lists them. Each imports only from the rows before its own. */
const ROOMS = [
  ['base'],
  ['numbers', 'text'],
  ['engine'],
  ['bridge'],
  ['stream'],
  ['kit'],
  ['operators'],
  ['from', 'sinks', 'records'],
  ['compose'],
  ['flow', 'colour', 'web', 'node', 'ix', 'redis'],
];
const KNOW_MARKS = ['engine', 'bridge', 'stream', 'kit'];
/** The only files outside those rooms that may poll or read stamps. Each serves the feature beside it. */
const MAY_POLL = [
  'operators/combine/formula.ts',
  'operators/combine/pairs.ts',
  'operators/combine/updates.ts',
  'operators/concurrency/pool.ts',
  'operators/fan-out/linger.ts',
  'operators/join/join-reader.ts',
  'operators/keys/key-input.ts',
  'operators/keys/key-run.ts',
  'operators/keys/keyed-runs.ts',
  'operators/math/repeat-on-ping.ts',
  'operators/own/input-source.ts',
  'operators/shape/sideline.ts',
  'operators/watch/meter.ts',
  'operators/watch/watched.ts',
  'from/loan.ts',
];
const PACKAGES = {
  ix: 'ix',
  colour: 'culori',
  records: 'lossless-json',
  numbers: 'd3-ease',
  web: 'eventsource-parser',
};

/** Shorthands that make a line do two things. */
const PLAIN_CODE = {
  'no-sequences': ['error', { allowInParentheses: false }],
  'no-void': 'error',
  'no-multi-assign': 'error',
};
const HIDDEN_ASSIGNMENT = {
  selector: ':not(ExpressionStatement, ForStatement) > AssignmentExpression',
  message: 'Make the assignment a statement of its own.',
};

const forbid = (regex, message) => ({ regex, message });

function rulesOf(room, mayPoll) {
  const row = ROOMS.findIndex(rooms => rooms.includes(room));
  const closed = ROOMS.slice(row)
    .flat()
    .filter(other => other !== room);
  const allowed = [PACKAGES[room], ['node', 'redis'].includes(room) && 'node:'].filter(Boolean);
  const patterns = [
    forbid(`^(\\.\\./)+(${closed.join('|')})/`, `${room}/ imports only from the folders above it.`),
    { ...forbid(`^(?!${['\\.', ...allowed].join('|')})`, 'Only its own entry may load this.'), allowTypeImports: true },
  ];
  if (mayPoll)
    return { 'no-restricted-imports': ['error', { patterns }], 'no-restricted-syntax': ['error', HIDDEN_ASSIGNMENT] };
  const message = 'Only the engine, the kit and the files in MAY_POLL may poll. Use a word of the kit.';
  return {
    'no-restricted-imports': ['error', { patterns: [...patterns, forbid('/engine/(marks|run|order)\\.js$', message)] }],
    'no-restricted-syntax': [
      'error',
      HIDDEN_ASSIGNMENT,
      { selector: 'Identifier[name=/^(poll|WAIT|END|NONE)$/]', message },
    ],
  };
}

export default typescript.config(
  { ignores: ['dist', 'coverage', '**/node_modules', 'spec/released/programs'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: { 'no-eval': 'error', 'no-new-func': 'error', eqeqeq: 'error' },
  },
  {
    files: ['lib/**'],
    plugins: { 'import-x': importX },
    settings: {
      ...importX.flatConfigs.typescript.settings,
      'import-x/resolver-next': [createTypeScriptImportResolver()],
    },
    rules: {
      ...PLAIN_CODE,
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      'import-x/no-cycle': 'error',
    },
  },
  ROOMS.flat().map(room => ({ files: [`lib/${room}/**`], rules: rulesOf(room, KNOW_MARKS.includes(room)) })),
  MAY_POLL.map(file => ({ files: [`lib/${file}`], rules: rulesOf(file.split('/')[0], true) })),
);
