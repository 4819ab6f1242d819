import js from '@eslint/js';
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript';
import importX from 'eslint-plugin-import-x';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** The folders of lib/, as docs/architecture.md lists them. Each imports only from the rows before its own. */
const ROOMS = [
  ['base'],
  ['numbers'],
  ['engine'],
  ['bridge'],
  ['stream'],
  ['kit'],
  ['operators'],
  ['from', 'sinks'],
  ['compose'],
  ['flow', 'colour', 'node', 'ix', 'redis'],
];
const KNOW_MARKS = ['engine', 'bridge', 'stream', 'kit'];
const PACKAGES = { ix: 'ix', colour: 'culori', node: 'lossless-json', numbers: 'd3-ease' };

const forbid = (regex, message) => ({ regex, message });

function rulesOf(room, row) {
  const closed = ROOMS.slice(row)
    .flat()
    .filter(other => other !== room);
  const allowed = [PACKAGES[room], ['node', 'redis'].includes(room) && 'node:'].filter(Boolean);
  const patterns = [
    forbid(`^(\\.\\./)+(${closed.join('|')})/`, `${room}/ imports only from the folders above it.`),
    { ...forbid(`^(?!${['\\.', ...allowed].join('|')})`, 'Only its own entry may load this.'), allowTypeImports: true },
  ];
  if (KNOW_MARKS.includes(room)) return { 'no-restricted-imports': ['error', { patterns }] };
  const message =
    'Polling and its marks stay in the engine and the kit. If an operator needs them, the kit lacks a word.';
  return {
    'no-restricted-imports': ['error', { patterns: [...patterns, forbid('/(marks|reader|order)\\.js$', message)] }],
    'no-restricted-syntax': ['error', { selector: 'Identifier[name=/^(poll|WAIT|END|NONE)$/]', message }],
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
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'error', 'import-x/no-cycle': 'error' },
  },
  ROOMS.flatMap((rooms, row) => rooms.map(room => ({ files: [`lib/${room}/**`], rules: rulesOf(room, row) }))),
);
